import { exec } from 'node:child_process';
import { shellLine } from '../shell-line.js';

const TIMEOUT_MS = 15 * 60_000;

/** As in a user's own shell: without this checkout's npm settings, or any for the gateway. */
export const USER_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(TESSERON_|npm_config_(omit_lockfile|engine_strict|local_prefix))/.test(name),
  ),
) as Record<string, string>;

/** Resolves to what the command printed, and rejects with it if the command fails. */
export function run(
  words: string[],
  cwd: string,
  env: NodeJS.ProcessEnv = USER_ENV,
): Promise<string> {
  const command = shellLine(words);
  return new Promise((resolve, reject) => {
    exec(command, { cwd, env, timeout: TIMEOUT_MS }, (error, stdout, stderr) =>
      error ? reject(new Error(`${command}\n${stdout}${stderr}`)) : resolve(stdout),
    );
  });
}
