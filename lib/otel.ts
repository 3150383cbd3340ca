export { tracing, type TracingOptions } from './runtime/plugins/tracing';
export { poolMetrics, type PoolMetricsOptions } from './runtime/session/pool-metrics';
