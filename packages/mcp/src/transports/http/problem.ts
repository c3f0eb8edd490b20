import { STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';

const TYPE = 'application/problem+json';
/** The code under which the SDK's session transport reports faults of HTTP itself. */
const SDK_TRANSPORT_ERROR = -32000;

/** A refusal outside JSON-RPC. Thrown anywhere in a request, it becomes an RFC 9457 response. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(detail);
  }

  get body(): string {
    const { status, message: detail } = this;
    return JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, detail });
  }

  toResponse(): Response {
    const headers = { ...this.headers, 'content-type': TYPE };
    return new Response(this.body, { status: this.status, headers });
  }
}

/** The SDK's refusal of a header or a stream as a problem. A fault in the message stays JSON-RPC. */
export async function asProblem(refusal: Response): Promise<Response> {
  const { error } = (await refusal.clone().json()) as { error: { code: number; message: string } };
  if (error.code !== SDK_TRANSPORT_ERROR) return refusal;
  return new Problem(refusal.status, error.message).toResponse();
}

/** For a request that Node could not parse, which has no response object to write to. */
export function refuseUnparsed({ code }: NodeJS.ErrnoException, socket: Duplex): void {
  const { status, body } =
    code === 'HPE_HEADER_OVERFLOW'
      ? new Problem(431, "The headers are too large. In a browser, clear this host's cookies.")
      : new Problem(400, 'The request is not valid HTTP. Check that the URL starts with http://.');
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\ncontent-type: ${TYPE}`;
  if (!socket.writable) socket.destroy();
  else
    socket.end(`${head}\r\ncontent-length: ${body.length}\r\n\r\n${body}`, () => socket.destroy());
}
