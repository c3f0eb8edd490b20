// The page of the control's tests. They set `options`, which go to `mountConnect`.
import { tesseron } from '@tesseron/web';
import { mountConnect } from '@tesseron/web/ui';
import { z } from 'zod';

z.config({ jitless: true });
let restored = false;
addEventListener('pageshow', ({ persisted }) => {
  restored = persisted;
});

tesseron.app({ id: 'notes', name: 'Notes' });
tesseron.action('where').handler(() => ({ at: location.pathname, restored }));
tesseron.action('load').handler(({ to }, ctx) => ctx.navigate(() => location.assign(to)));
tesseron.action('back').handler((_, ctx) => ctx.navigate(() => history.back()));
tesseron.action('hold').handler(() => new Promise(() => {}));
tesseron.action('erase').handler((_, ctx) => ctx.confirm({ question: 'Erase all notes?' }));
tesseron
  .action('attach')
  .input(z.object({ file: z.file() }))
  .handler(({ file }) => file.text());

const { hasSignIn, ...options } = window.options;
const userToken = hasSignIn ? async () => localStorage.getItem('token') : undefined;
window.unmount = mountConnect(tesseron, { ...options, userToken });
window.tesseron = tesseron;
