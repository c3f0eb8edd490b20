import { type ChildProcess, fork } from 'node:child_process';
import { JsonRpcDispatcher } from '@tesseron/core/internal';

type CommandTable = Record<string, (params: never) => unknown>;

/** A process of apps, whose program ends in `serveCommands`. It exits when this process does. */
export class AppProcess<Commands extends CommandTable> {
  readonly #child: ChildProcess;
  readonly #peer = new JsonRpcDispatcher((message) => this.#child.send(message));

  constructor(
    program: URL,
    private readonly timeoutMs: number,
  ) {
    this.#child = fork(program, { execArgv: [...process.execArgv, '--no-warnings'] });
    this.#child.on('message', (message) => void this.#peer.receive(message));
    this.#child.on('exit', () => this.#peer.close(new Error("The apps' process has exited.")));
  }

  ask<Name extends keyof Commands & string>(
    command: Name,
    ...[params]: Parameters<Commands[Name]>
  ): Promise<Awaited<ReturnType<Commands[Name]>>> {
    return this.#peer.request(command, params, { timeoutMs: this.timeoutMs });
  }

  stop(): void {
    this.#child.kill();
  }
}

export function serveCommands(commands: CommandTable): void {
  const parent = new JsonRpcDispatcher((message) => process.send?.(message));
  for (const [name, command] of Object.entries(commands)) parent.on<never>(name, command);
  process.on('message', (message) => void parent.receive(message));
  process.on('disconnect', () => process.exit());
}
