import { limitError } from '../../limit-error.js';
import type { Settings } from '../../settings/table.js';
import {
  type ClaimOutcome,
  GRACE_MS,
  type Membership,
  type Switchboard,
  type SwitchboardListener,
} from '../contract.js';
import type { LinkChannel } from './channel.js';

/** The switchboard of the process that holds the port, reached over a link. */
export function joinOver(
  channel: LinkChannel,
  membership: Membership,
  listener: SwitchboardListener,
  settings: Settings,
): Switchboard {
  const { control, socket } = channel;
  channel.onFrame = (line, frame) => listener.received(line, frame);
  for (const method of ['paired', 'resuming', 'congested', 'dropped'] as const) {
    control.onNotification(method, (args: never[]) =>
      Reflect.apply(listener[method], listener, args),
    );
  }
  control.request('join', membership).catch(() => socket.destroy());

  const tell =
    (method: string) =>
    (...args: unknown[]): void =>
      void control.notify(method, args);

  return {
    claim: (code) => control.request<ClaimOutcome>('claim', code, { timeoutMs: 3 * GRACE_MS }),
    describe: tell('describe'),
    answerResume: tell('answerResume'),
    hangUp: tell('hangUp'),
    forget: tell('forget'),
    setPaused: tell('setPaused'),
    send(line, frame) {
      if (socket.writableLength > settings.maxBacklogBytes) {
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
