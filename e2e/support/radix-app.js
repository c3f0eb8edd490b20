import * as Dialog from '@radix-ui/react-dialog';
import { ConnectButton } from '@tesseron/react';
import { createElement as h } from 'react';
import { createRoot } from 'react-dom/client';

const OVERLAY = { position: 'fixed', inset: 0, background: '#0008' };
const CONTENT = { position: 'fixed', inset: '30% 30% auto', padding: 24, background: 'Canvas' };

/** An app with a Radix dialog, and the control inside the same root. */
window.renderRadixApp = ({ modal = true, control } = {}) =>
  createRoot(document.querySelector('#slot')).render(
    h(
      Dialog.Root,
      { modal },
      h(Dialog.Trigger, null, 'Edit'),
      h(
        Dialog.Portal,
        null,
        h(Dialog.Overlay, { style: OVERLAY }),
        h(
          Dialog.Content,
          { id: 'radix', style: CONTENT, 'aria-describedby': undefined },
          h(Dialog.Title, null, 'Edit the note'),
          h('input', { 'aria-label': 'Title' }),
        ),
      ),
      h(ConnectButton, { position: 'bottom-right', ...control }),
    ),
  );
