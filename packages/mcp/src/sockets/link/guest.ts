import { limitError } from '../../helpers/limit-error.js';
import {
  type ClaimOutcome,
  GRACE_MS,
  type Membership,
  type Switchboard,
  type SwitchboardListener,
} from '../../protocol/app-sockets.js';
import type { Settings } from '../../settings/table.js';
import type { LinkChannel } from './channel.js';

/** The switchboard of the process that holds the port, reached over a link. */
export function joinOver(
  channel: LinkChannel,
  membership: Membership,
  listener: SwitchboardListener,
  settings: Settings,
  onSeated?: () => void,
): Switchboard {
  const { control, socket } = channel;
  channel.onFrame = (line, frame) => listener.received(line, frame);
  channel.obey(listener, ['paired', 'resuming', 'congested', 'dropped']);
  // The link keeps its order, so by now all that came before has been dealt with.
  control.on('catchUp', () => null);
  control.request('join', membership).then(onSeated, () => socket.destroy());

  return {
    claim: (code) => control.request<ClaimOutcome>('claim', code, { timeoutMs: 3 * GRACE_MS }),
    describe: channel.teller('describe'),
    answerResume: channel.teller('answerResume'),
    hangUp: channel.teller('hangUp'),
    forget: channel.teller('forget'),
    setPaused: channel.teller('setPaused'),
    send(line, frame) {
      // With room for one frame, so that a large one on its way is not mistaken for a stall.
      if (socket.writableLength > settings.maxBacklogBytes + settings.maxFrameBytes) {
        const what = 'The gateway that holds the port is not reading';
        throw limitError(what, 'maxBacklogBytes', settings);
      }
      channel.send(line, frame);
    },
    leave() {
      socket.end();
      setTimeout(() => socket.destroy(), GRACE_MS).unref();
    },
  };
}
