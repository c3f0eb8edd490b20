import { heapAfterCollection, takeCensus } from './census.js';

// Preloaded into each real gateway. It answers on stderr, and keeps nothing alive.

function answer(signal: NodeJS.Signals, measure: () => unknown): void {
  process.on(signal, () => process.stderr.write(`probe ${JSON.stringify(measure())}\n`));
}

answer('SIGUSR2', () => ({
  heap: heapAfterCollection(),
  peakResident: process.resourceUsage().maxRSS * 1024,
}));
answer('SIGURG', takeCensus);
