import {
  type JSONRPCMessage,
  ProtocolErrorCode,
  type RequestId,
  StreamableHTTPClientTransport,
  type StreamableHTTPClientTransportOptions,
  type TransportSendOptions,
} from '@modelcontextprotocol/client';

const CUT_OFF = {
  code: ProtocolErrorCode.InternalError,
  message: 'The gateway went before it answered. This may or may not have taken effect.',
};

/** Hears of each message on a request's stream. With `true`, the client is not told of it. */
type StreamListener = (message: JSONRPCMessage, relatedRequestId: RequestId | undefined) => boolean;

/**
 * Only its stream tells whose a log or a question is, and the official transport does not say which
 * stream a message came on. So each request goes by a transport of its own, in the same session.
 */
export class RequestStreams extends StreamableHTTPClientTransport {
  constructor(
    private readonly endpoint: URL,
    private readonly options: StreamableHTTPClientTransportOptions,
    private readonly listener: StreamListener,
  ) {
    super(endpoint, options);
  }

  override async send(message: JSONRPCMessage, options?: TransportSendOptions): Promise<void> {
    const { sessionId, protocolVersion } = this;
    if (!sessionId || !('method' in message && 'id' in message))
      return super.send(message, options);

    const session = { ...this.options, sessionId, protocolVersion };
    const stream = new StreamableHTTPClientTransport(this.endpoint, session);
    let isAnswered = false;
    stream.onmessage = (heard) => {
      isAnswered ||= !('method' in heard);
      if (!this.listener(heard, options?.relatedRequestId)) this.onmessage?.(heard);
    };
    const onRequestStreamEnd = (): void => {
      if (!isAnswered) this.onmessage?.({ jsonrpc: '2.0', id: message.id, error: CUT_OFF });
    };
    await stream.start();
    await stream.send(message, { onRequestStreamEnd }).catch((error) => {
      // `fetch` fails like this, whether or not the request had arrived.
      if (!(error instanceof TypeError)) throw error;
      onRequestStreamEnd();
    });
  }
}
