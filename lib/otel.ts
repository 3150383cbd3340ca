export { tracing, type TracingOptions } from './plugins/tracing';
export { poolMetrics, type PoolMetricsOptions } from './session/pool-metrics';
