import * as Code from './codes.js';

/** Every error code of the Tesseron protocol. */
export const TesseronErrorCode = {
  ParseError: Code.ParseError,
  InvalidRequest: Code.InvalidRequest,
  MethodNotFound: Code.MethodNotFound,
  InvalidParams: Code.InvalidParams,
  InternalError: Code.InternalError,
  ProtocolMismatch: Code.ProtocolMismatch,
  Cancelled: Code.Cancelled,
  Timeout: Code.Timeout,
  ActionNotFound: Code.ActionNotFound,
  InputValidation: Code.InputValidation,
  HandlerError: Code.HandlerError,
  SamplingNotAvailable: Code.SamplingNotAvailable,
  ElicitationNotAvailable: Code.ElicitationNotAvailable,
  SamplingDepthExceeded: Code.SamplingDepthExceeded,
  Unauthorized: Code.Unauthorized,
  TransportClosed: Code.TransportClosed,
  ResumeFailed: Code.ResumeFailed,
} as const;

export type TesseronErrorCode = (typeof TesseronErrorCode)[keyof typeof TesseronErrorCode];
