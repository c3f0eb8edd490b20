/**
 * A command as a line to paste into a shell.
 *
 * @param {string[]} words
 * @param {NodeJS.Platform} [platform]
 * @returns {string}
 */
export function shellLine(words, platform = process.platform) {
  /** @type {(word: string) => string} */
  const quote =
    platform === 'win32'
      ? // Double quotes are the only ones that cmd and PowerShell share, and no path holds one.
        (word) => (/^[\w./:\\-]+$/.test(word) ? word : `"${word}"`)
      : (word) => (/^[\w./:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return words.map(quote).join(' ');
}
