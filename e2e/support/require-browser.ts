const NOTICE = `
${'!'.repeat(80)}
  THE BROWSER TESTS WERE LEFT OUT: no Chrome or Chromium was found.
  Install one (on Debian or Ubuntu: apt-get install chromium), or set CHROME_PATH.
${'!'.repeat(80)}
`;

/** Vitest's global set-up on a machine with no browser. */
export default function setup(): () => void {
  if (process.env.CI === 'true') throw new Error(`${NOTICE}Under CI=true that is a failure.`);
  console.error(NOTICE);
  // Again at the end, where it cannot scroll out of sight.
  return () => console.error(NOTICE);
}
