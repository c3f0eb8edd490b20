const HEADERS = { 'content-type': 'text/event-stream', 'cache-control': 'no-cache, no-transform' };

/**
 * On 2026-07-28 the SDK sends no headers until it has a message, so that an error can still have its
 * own status. Clients give up on that silence, so a late response becomes a stream with comments.
 */
export async function withEarlyHeaders(
  pending: Promise<Response>,
  heartbeatMs: number,
): Promise<Response> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), heartbeatMs);
  });
  const response = await Promise.race([pending, late]).finally(() => clearTimeout(timer));
  if (response) return response;

  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writer = writable.getWriter();
  const write = (text: string): Promise<void> => writer.write(Buffer.from(text));
  const heartbeat = setInterval(() => write(': waiting\n\n').catch(() => {}), heartbeatMs);
  const forward = async (): Promise<void> => {
    const arrived = await pending.finally(() => clearInterval(heartbeat));
    if (arrived.body && arrived.headers.get('content-type') === HEADERS['content-type']) {
      writer.releaseLock();
      return arrived.body.pipeTo(writable);
    }
    await write(`event: message\ndata: ${await arrived.text()}\n\n`);
    return writer.close();
  };
  // Either end may have gone.
  forward().catch((error) => writer.abort(error).catch(() => {}));
  return new Response(readable, { headers: HEADERS });
}
