import type * as OpenTelemetry from '@opentelemetry/api';
import { unavailable } from '../../base/support/packages';

export function loadOpenTelemetry(): typeof OpenTelemetry {
  try {
    return require('@opentelemetry/api') as typeof OpenTelemetry;
  } catch (cause) {
    throw unavailable('@opentelemetry/api', 'batisjs/otel', cause);
  }
}
