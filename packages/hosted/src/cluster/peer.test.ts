import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { sizeOf } from './outbox.js';
import { Peer } from './peer.js';

const turn = () => new Promise(setImmediate);

/** Two peers whose packets wait, as JSON, until the test carries them over. */
function linked({ maxBacklog = Infinity, isHeard = true } = {}) {
  const received = new Map();
  const sides = [0, 1].map(() => {
    const side = { packets: [], lost: vi.fn(() => side.peer.close()) };
    side.peer = new Peer({
      maxBacklog,
      lost: side.lost,
      publish: async (packet) => side.packets.push(JSON.parse(JSON.stringify(packet))) && isHeard,
      accept(name, stream) {
        const messages = [];
        received.set(name, messages);
        stream.onMessage = (_, text) => messages.push(text);
        stream.onEnd = (cause) => messages.push({ cause });
      },
    });
    return side;
  });
  const carry = async () => {
    for (await turn(); sides.some(({ packets }) => packets.length); await turn()) {
      sides.forEach(({ packets }, at) => {
        for (const packet of packets.splice(0)) sides[1 - at].peer.receive(packet);
      });
    }
  };
  return { sides, received, carry };
}

test('every stream arrives whole and in order, whichever side opened it', async () => {
  const text = fc
    .tuple(fc.constantFrom('', 'a', '😀', '"\n'), fc.nat(200_000))
    .map(([unit, count]) => `x${unit.repeat(count)}`);
  const streams = fc.array(
    fc.record({ side: fc.nat(1), texts: fc.array(text, { maxLength: 4 }) }),
    { maxLength: 5 },
  );
  const property = fc.asyncProperty(streams, async (plans) => {
    const { sides, received, carry } = linked();
    plans.forEach(({ side, texts }, at) => {
      const stream = sides[side].peer.open(`${at}`);
      for (const each of texts) stream.send('text', each);
      stream.end();
    });
    await carry();
    plans.forEach(({ texts }, at) => {
      expect(received.get(`${at}`)).toEqual([...texts, { cause: '' }]);
    });
  });
  await fc.assert(property, { seed: 14, numRuns: 20 });
});

test('a node that does not read is sent about one window, and a small stream is not kept waiting', async () => {
  const {
    sides: [{ peer, packets }],
  } = linked();
  peer.open('large').send('text', 'x'.repeat(16_000_000));
  peer.open('small').send('text', 'hello');
  await turn();
  expect(sizeOf(packets.flatMap(({ entries }) => entries))).toBeLessThan(1_500_000);
  expect(packets[0].entries).toContainEqual([2, 'text', 'hello']);
});

test('a missing or repeated packet ends every stream, and delivers nothing', async () => {
  for (const order of [
    [0, 2],
    [0, 0],
  ]) {
    const { sides, received } = linked();
    const stream = sides[0].peer.open('only');
    for (const text of ['one', 'two', 'three']) await turn(stream.send('text', text));
    for (const at of order) sides[1].peer.receive(sides[0].packets[at]);
    expect(received.get('only')).toEqual(['one', { cause: undefined }]);
  }
});

test('a stream knows when nobody heard it', async () => {
  const {
    sides: [{ peer, lost }],
  } = linked({ isHeard: false });
  const stream = peer.open('unheard');
  await vi.waitUntil(() => lost.mock.calls.length);
  expect(stream).toMatchObject({ hasEnded: true, packetsOut: 0 });
});

test('a stream that has too much waiting is ended at both ends, alone', async () => {
  const { sides, received, carry } = linked({ maxBacklog: 1000 });
  const [flood, other] = ['flood', 'other'].map((name) => sides[0].peer.open(name));
  await carry();
  flood.send('text', 'x'.repeat(2000));
  other.send('text', 'fine');
  await carry();
  expect(flood.hasEnded).toBe(true);
  expect(Object.fromEntries(received)).toEqual({
    flood: [{ cause: expect.stringMatching(/Too much/) }],
    other: ['fine'],
  });
});
