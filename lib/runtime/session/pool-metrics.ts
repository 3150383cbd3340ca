import type * as OpenTelemetry from '@opentelemetry/api';
import { loadOpenTelemetry } from '../plugins/opentelemetry';
import type { DataSourceStatistics, SqlSessionFactory } from './sql-session-factory';

/** What `poolMetrics` takes beside the factory. */
export interface PoolMetricsOptions {
  /** Default: the global provider's meter named `batisjs`. */
  readonly meter?: OpenTelemetry.Meter | undefined;
  /** Goes before each pool's name, to tell two factories on one database apart. */
  readonly prefix?: string | undefined;
}

/**
 * Reports a factory's pools whenever metrics are collected. Call the result to stop.
 *
 * @example
 * const stop = poolMetrics(factory);
 */
export function poolMetrics(factory: SqlSessionFactory, options: PoolMetricsOptions = {}): () => void {
  const { metrics } = loadOpenTelemetry();
  const { meter = metrics.getMeter('batisjs'), prefix = '' } = options;
  const level = (name: string, unit: string, description: string): OpenTelemetry.Observable =>
    meter.createObservableUpDownCounter(name, { unit, description });
  const total = (name: string, unit: string, description: string): OpenTelemetry.Observable =>
    meter.createObservableCounter(name, { unit, description });
  const instruments = {
    count: level('db.client.connection.count', '{connection}', 'Open connections, idle or used.'),
    max: level('db.client.connection.max', '{connection}', 'The most connections that may be open.'),
    waiting: level('db.client.connection.pending_requests', '{request}', 'Callers that wait for a connection.'),
    timeouts: total('db.client.connection.timeouts', '{timeout}', 'Callers that gave up waiting for a connection.'),
    acquired: total('batisjs.pool.acquired', '{connection}', 'How often a connection was lent.'),
    waited: total('batisjs.pool.wait_time', 's', 'How long callers have waited for the connections that they got.'),
  };
  const observe: OpenTelemetry.BatchObservableCallback = (result) => {
    for (const pool of factory.poolStatistics()) {
      const named = { 'db.client.connection.pool.name': prefix + nameOf(pool) };
      result.observe(instruments.count, pool.idle, { ...named, 'db.client.connection.state': 'idle' });
      result.observe(instruments.count, pool.used, { ...named, 'db.client.connection.state': 'used' });
      if (pool.max < Infinity) result.observe(instruments.max, pool.max, named);
      result.observe(instruments.waiting, pool.waiting, named);
      result.observe(instruments.timeouts, pool.timeouts, named);
      result.observe(instruments.acquired, pool.acquired, named);
      result.observe(instruments.waited, pool.waitedMs / 1000, named);
    }
  };
  meter.addBatchObservableCallback(observe, Object.values(instruments));
  return () => meter.removeBatchObservableCallback(observe, Object.values(instruments));
}

function nameOf({ name, address: { host, port, database } }: DataSourceStatistics): string {
  return name ?? [[host, port].filter(Boolean).join(':'), database].filter(Boolean).join('/');
}
