import { limitError } from '../../helpers/limit-error.js';
import {
  type AgentRegistration,
  type AppSockets,
  type AppSocketsListener,
  type ClaimOutcome,
  GRACE_MS,
} from '../../protocol/app-sockets.js';
import type { Settings } from '../../settings/table.js';
import type { LinkChannel } from './channel.js';

/** The sockets of the process that owns the port, reached over a link. */
export function joinOver(
  channel: LinkChannel,
  registration: AgentRegistration,
  listener: AppSocketsListener,
  settings: Settings,
  onJoined?: () => void,
): AppSockets {
  const { control, socket } = channel;
  channel.onFrame = (socketId, frame) => listener.received(socketId, frame);
  channel.receiveForwarded(listener, ['paired', 'resuming', 'congested', 'dropped']);
  // The link keeps its order, so by now all that came before has been dealt with.
  control.on('catchUp', () => null);
  control.request('join', registration).then(onJoined, () => socket.destroy());

  return {
    claim: (code) => control.request<ClaimOutcome>('claim', code, { timeoutMs: 3 * GRACE_MS }),
    describe: channel.forward('describe'),
    expectTrusts: channel.forward('expectTrusts'),
    answerResume: channel.forward('answerResume'),
    close: channel.forward('hangUp'),
    forget: channel.forward('forget'),
    setPaused: channel.forward('setPaused'),
    send(socketId, frame) {
      // With room for one frame, so that a large one on its way is not mistaken for a stall.
      if (socket.writableLength > settings.maxBacklogBytes + settings.maxFrameBytes) {
        const what = 'The gateway that holds the port is not reading';
        throw limitError(what, 'maxBacklogBytes', settings);
      }
      channel.send(socketId, frame);
    },
    leave() {
      socket.end();
      setTimeout(() => socket.destroy(), GRACE_MS).unref();
    },
  };
}
