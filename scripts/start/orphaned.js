import { spawnSync } from 'node:child_process';
import { fstatSync, readFileSync } from 'node:fs';

// Reading /proc costs next to nothing, unlike running `ps`.
const CHECK_MS = process.platform === 'linux' ? 100 : 1000;

/**
 * A process's parent and title, from /proc or else from `ps`. Windows has neither.
 *
 * @param {number} pid
 * @returns {{ parent: number, title: string } | undefined}
 */
function describe(pid) {
  try {
    const line =
      process.platform === 'linux'
        ? readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/^\d+ \((.*)\) \S (\d+).*/s, '$2 $1')
        : spawnSync('ps', ['-o', 'ppid=', '-o', 'args=', '-p', `${pid}`]).stdout.toString();
    const [, parent, title = ''] = /(\d+) (.*)/.exec(line) ?? [];
    return parent ? { parent: Number(parent), title } : undefined;
  } catch {
    return undefined;
  }
}

/** @returns {number[]} npm, with the shell that it may have put between itself and this process. */
function launchers() {
  const pids = [process.ppid, describe(process.ppid)?.parent ?? 0];
  return pids.slice(0, pids.findIndex((pid) => describe(pid)?.title.startsWith('npm')) + 1);
}

/**
 * @param {number} pid
 * @returns {boolean}
 */
function exists(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code !== 'ESRCH';
  }
}

/**
 * Calls back once npm has died, or whatever ran npm has. No signal tells of either.
 *
 * @param {() => void} listener
 * @returns {void}
 */
export function onOrphaned(listener) {
  const { ppid } = process;
  // Output that goes to a file, as under nohup, is the sign of a run meant to outlast its shell.
  const watched = fstatSync(1).isFile() ? launchers().slice(0, -1) : launchers();
  const lineage = () => [process.ppid, ...watched.map((pid) => describe(pid)?.parent)].join();
  const atStart = lineage();
  setInterval(() => (lineage() !== atStart || !exists(ppid)) && listener(), CHECK_MS).unref();
}
