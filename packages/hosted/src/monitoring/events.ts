import { type Audit, AuditLog, type Logger } from '@tesseron/mcp/internal';
import type { Settings } from '../settings/settings.js';
import type { Metrics } from './metrics.js';

interface GrantNames {
  id: string;
  user: string;
  name: string;
}

/** Tells the audit log and the metrics of approvals, revocations and calls. */
export class Events {
  readonly #audit: AuditLog | undefined;

  constructor(
    private readonly metrics: Metrics,
    { auditLog }: Settings,
    log: Logger,
  ) {
    if (auditLog) this.#audit = new AuditLog(auditLog, log);
  }

  note(event: 'approve' | 'revoke', { id, user, name }: GrantNames): void {
    this.metrics.grants.inc({ event });
    this.#audit?.begin(event, { id, name }, { user, grant: id })({});
  }

  callsOf({ id, user }: GrantNames): Audit {
    return {
      begin: (event, agent) => {
        const write = this.#audit?.begin(event, agent, { user, grant: id });
        const startedAt = performance.now();
        return (outcome) => {
          const seconds = (performance.now() - startedAt) / 1000;
          this.metrics.calls.observe({ outcome: outcome.error ? 'error' : 'ok' }, seconds);
          write?.(outcome);
        };
      },
    };
  }

  close(): void {
    this.#audit?.close();
  }
}
