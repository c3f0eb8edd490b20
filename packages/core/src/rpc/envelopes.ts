import type { JsonRpcErrorPayload } from '../protocol/errors.js';

export type JsonRpcId = string | number;

export interface JsonRpcRequest<Params = unknown> {
  jsonrpc: '2.0';
  id: JsonRpcId;
  method: string;
  params?: Params;
}

export interface JsonRpcNotification<Params = unknown> {
  jsonrpc: '2.0';
  method: string;
  params?: Params;
}

export type JsonRpcResponse<Result = unknown> =
  | { jsonrpc: '2.0'; id: JsonRpcId | null; result: Result }
  | { jsonrpc: '2.0'; id: JsonRpcId | null; error: JsonRpcErrorPayload };

export type JsonRpcMessage = JsonRpcRequest | JsonRpcNotification | JsonRpcResponse;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
