import { STATUS_CODES } from 'node:http';

/** A refusal outside JSON-RPC. Thrown anywhere in a request, it becomes an RFC 9457 response. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(detail);
  }

  toResponse(): Response {
    const { status, message: detail } = this;
    const body = JSON.stringify({
      type: 'about:blank',
      title: STATUS_CODES[status],
      status,
      detail,
    });
    const headers = { ...this.headers, 'content-type': 'application/problem+json' };
    return new Response(body, { status, headers });
  }
}
