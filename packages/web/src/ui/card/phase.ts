import { type ConnectionState, type TesseronError, TesseronErrorCode } from '@tesseron/core';
import { blockOf } from '../../diagnosis.js';

/** The connection as a person thinks of it. Each phase has a label of the same name. */
export type Phase =
  | 'idle'
  | 'connecting'
  | 'code'
  | 'paired'
  | 'expecting'
  | 'waiting'
  | 'reconnecting'
  | 'failed'
  | 'inviting'
  | 'approved';

export const isOlderGateway = (error: Error | undefined): boolean =>
  (error as { data?: { cause?: unknown } } | undefined)?.data?.cause === 'older-gateway';

export const isUnauthorized = (error: Error | undefined): boolean =>
  (error as TesseronError | undefined)?.code === TesseronErrorCode.Unauthorized;

/** @param isInviting The person has pressed Connect, and the invitation may be on its way. */
export function hostedPhaseOf(state: ConnectionState, isInviting: boolean): Phase {
  const { status, hosted, agent, error } = state;
  switch (status) {
    case 'idle':
    case 'closed':
      return 'idle';
    case 'error':
      return 'failed';
    case 'connecting':
      return hosted ? 'reconnecting' : 'connecting';
    case 'reconnecting':
      return hosted && !isUnauthorized(error) ? 'reconnecting' : 'failed';
    case 'open':
      if (agent) return 'paired';
      if (hosted?.agents.length) return 'approved';
      if (hosted?.invitation || hosted?.request) return 'inviting';
      return isInviting ? 'connecting' : 'idle';
  }
}

/**
 * @param before The phase until now, which tells a lost connection from one that never opened.
 * @param isLocal On a local origin nothing refuses the page, so a failure only means "not yet".
 */
export function phaseOf(state: ConnectionState, before: Phase, isLocal: boolean): Phase {
  const isExpecting = !!state.remembered?.length && !state.agent;
  switch (state.status) {
    case 'idle':
    case 'closed':
      return 'idle';
    case 'connecting':
      return isExpecting ? 'expecting' : 'connecting';
    case 'open':
      if (isExpecting) return 'expecting';
      return state.claimCode ? 'code' : 'paired';
    case 'error':
      return 'failed';
    case 'reconnecting':
      if (blockOf(state.error) || isOlderGateway(state.error)) return 'failed';
      if (isExpecting) return 'expecting';
      if (before === 'paired' || before === 'reconnecting') return 'reconnecting';
      return isLocal || before === 'code' || before === 'waiting' ? 'waiting' : 'failed';
  }
}
