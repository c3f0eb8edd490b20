import { Emitter } from '@tesseron/core/internal';
import type { Stream } from './stream.js';

// One HTTP request and its response, over a stream between two nodes.

const BODY = 'body';
const HEAD = 'head';
const CHUNK = 'chunk';
const PULL = 'pull';

/** `refused`: it is certain that the request was not served. `lost`: it may have been. */
export type Unanswered = 'refused' | 'lost';

const REFUSED = 'Not here.';

const isDownload = (headers: Headers): boolean => headers.has('content-disposition');

/**
 * Sends the body, and gives the other node's response. Half of a JSON body is no answer, so that
 * kind is awaited whole.
 * @param lastEvents What ends an event stream whose node is lost.
 */
export function forward(
  stream: Stream,
  body: string,
  signal: AbortSignal,
  lastEvents: () => string = () => '',
): Promise<Response | Unanswered> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let head: { status: number; headers: Headers } | undefined;
    let reader: ReadableStreamDefaultController<Uint8Array> | undefined;

    const startStreaming = ({ status, headers }: NonNullable<typeof head>): void => {
      const source = {
        start(controller: typeof reader) {
          reader = controller;
        },
        pull: () => (isDownload(headers) ? stream.send(PULL) : undefined),
        cancel: () => stream.end(),
      };
      resolve(new Response(new ReadableStream(source), { status, headers }));
    };

    stream.onMessage = (type, text) => {
      if (type === HEAD) {
        const { status, headers } = JSON.parse(text);
        head = { status, headers: new Headers(headers) };
        const isStream = head.headers.get('content-type') === 'text/event-stream';
        if (isStream || isDownload(head.headers)) startStreaming(head);
      } else if (reader) reader.enqueue(Buffer.from(text, 'base64'));
      else chunks.push(Buffer.from(text, 'base64'));
    };
    stream.onEnd = (cause) => {
      if (reader && head && cause !== '' && isDownload(head.headers)) {
        reader.error(new Error('The node that has the file was lost.'));
      } else if (reader) {
        if (cause !== '') reader.enqueue(Buffer.from(lastEvents()));
        reader.close();
      } else if (head && cause === '') {
        resolve(new Response(chunks.length ? Buffer.concat(chunks) : null, head));
      } else {
        resolve(cause === REFUSED || !stream.packetsOut ? 'refused' : 'lost');
      }
    };
    signal.addEventListener('abort', () => {
      stream.end();
      resolve('lost');
    });
    stream.send(BODY, body);
  });
}

/** @param serve Gives nothing if the request is not for this node. It never rejects. */
export function answerForwarded(
  stream: Stream,
  serve: (body: string, ended: AbortSignal) => Promise<Response | undefined>,
): void {
  const ended = new AbortController();
  const changed = new Emitter();
  let pulls = 0;

  const nextPull = async (): Promise<void> => {
    while (!pulls && !stream.hasEnded) {
      await new Promise<void>((resolve) => {
        const stop = changed.add(() => resolve(stop()));
      });
    }
    pulls--;
  };

  const respond = async (body: string): Promise<void> => {
    const response = await serve(body, ended.signal);
    if (!response) return stream.end(REFUSED);
    const { status, headers } = response;
    stream.send(HEAD, JSON.stringify({ status, headers: [...headers] }));
    const reader = response.body?.getReader();
    const cancel = (): void => void reader?.cancel().catch(() => {});
    if (stream.hasEnded) cancel();
    else ended.signal.addEventListener('abort', cancel);
    for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
      // A download goes only as fast as its client takes it.
      if (isDownload(headers)) await nextPull();
      stream.send(CHUNK, Buffer.from(next.value).toString('base64'));
    }
    stream.end();
  };

  stream.onMessage = (type, text) => {
    if (type === BODY) {
      respond(text)
        .catch(() => stream.end('The response failed.'))
        .finally(() => ended.abort());
    } else pulls++;
    changed.emit();
  };
  stream.onEnd = () => {
    ended.abort();
    changed.emit();
  };
}
