import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';

/** One node's Prometheus metrics. No label holds text from an app, an agent or a user. */
export class Metrics {
  readonly registry = new Registry();

  readonly calls = new Histogram({
    name: 'tesseron_call_seconds',
    help: 'Calls of actions, by outcome',
    labelNames: ['outcome'],
    buckets: [0.01, 0.05, 0.25, 1, 5, 30],
    registers: [this.registry],
  });

  readonly grants = this.#counter(
    'tesseron_grant_events_total',
    'Approvals and revocations',
    'event',
  );
  readonly refusals = this.#counter('tesseron_refusals_total', 'Refusals, by limit', 'limit');
  readonly requests = this.#counter(
    'tesseron_requests_total',
    'MCP requests: served here, forwarded, or cut off',
    'route',
  );

  gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({
      name,
      help,
      registers: [this.registry],
      collect: () => gauge.set(read()),
    });
  }

  /** These keep monitors running, so they are for a node that serves its metrics. */
  addProcessMetrics(): void {
    collectDefaultMetrics({ register: this.registry });
  }

  #counter<Label extends string>(name: string, help: string, label: Label): Counter<Label> {
    return new Counter({ name, help, labelNames: [label], registers: [this.registry] });
  }
}
