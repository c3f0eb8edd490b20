const SLICE = 8;

/**
 * Handles items in order, a few at a time. Each slice's promises run and its writes go out before
 * the next, so the app starts on a burst of calls while the gateway is still reading it. No I/O is
 * read in between, so calls that arrived together are still siblings to the sampling depth.
 */
export function inSlices<Item>(handle: (item: Item) => void): (item: Item) => void {
  const queue: Item[] = [];
  let next = 0;
  const handleSlice = (): void => {
    for (const item of queue.slice(next, next + SLICE)) handle(item);
    next += SLICE;
    if (next < queue.length) queueMicrotask(() => process.nextTick(handleSlice));
    else next = queue.length = 0;
  };
  return (item) => {
    if (queue.push(item) === 1) process.nextTick(handleSlice);
  };
}
