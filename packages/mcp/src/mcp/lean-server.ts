import {
  type BaseContext,
  type MessageExtraInfo,
  Server,
  type ServerContext,
} from '@modelcontextprotocol/server';

/** The SDK copies each request's context to add helpers. The gateway uses only `log`, and rarely. */
export class LeanServer extends Server {
  protected override buildContext(base: BaseContext, extra?: MessageExtraInfo): ServerContext {
    const ctx = base as ServerContext;
    ctx.mcpReq.log = (...args) => super.buildContext(base, extra).mcpReq.log(...args);
    return ctx;
  }
}
