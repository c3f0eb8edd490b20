// One constant each, so that a page's bundle holds only those it uses.

export const ParseError = -32700;
export const InvalidRequest = -32600;
export const MethodNotFound = -32601;
export const InvalidParams = -32602;
export const InternalError = -32603;
export const ProtocolMismatch = -32000;
export const Cancelled = -32001;
export const Timeout = -32002;
export const ActionNotFound = -32003;
export const InputValidation = -32004;
export const HandlerError = -32005;
export const SamplingNotAvailable = -32006;
export const ElicitationNotAvailable = -32007;
export const SamplingDepthExceeded = -32008;
export const Unauthorized = -32009;
export const TransportClosed = -32010;
export const ResumeFailed = -32011;
