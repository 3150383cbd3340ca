import type * as OpenTelemetry from '@opentelemetry/api';
import { isObject } from '../../base/support/values';
import { loadOpenTelemetry } from './opentelemetry';
import type { ExecuteCall, Plugin } from './plugin';
import { dialectOf } from './syntax';

/** The options of the `tracing` plugin. */
export interface TracingOptions {
  /** Default: the global provider's tracer named `batisjs`. */
  readonly tracer?: OpenTelemetry.Tracer | undefined;
  /** Also records SQL that came through `${}` or a provider, and so may hold a caller's values. */
  readonly includeSubstitutedSql?: boolean | undefined;
}

/**
 * One client span for each statement that reaches the database. Bound values are never recorded.
 *
 * @example
 * await createSqlSessionFactory({ config, plugins: [tracing()] });
 */
export function tracing(options: TracingOptions = {}): Plugin {
  const { trace, SpanKind, SpanStatusCode } = loadOpenTelemetry();
  const tracer = options.tracer ?? trace.getTracer('batisjs');
  return {
    execute: (call, proceed) =>
      tracer.startActiveSpan(
        call.statement.id,
        { kind: SpanKind.CLIENT, attributes: attributesOf(call, options) },
        async (span) => {
          try {
            return await proceed();
          } catch (error) {
            const { name, message, cause } = isObject(error)
              ? error
              : { name: '_OTHER', message: '', cause: undefined };
            const status = isObject(cause) ? (cause.errno ?? cause.code) : undefined;
            if (typeof status === 'string' || typeof status === 'number')
              span.setAttribute('db.response.status_code', String(status));
            span.setAttribute('error.type', String(name));
            span.setStatus({ code: SpanStatusCode.ERROR, message: String(message) });
            throw error;
          } finally {
            span.end();
          }
        },
      ),
  };
}

function attributesOf(
  { statement, database, sql, mayHoldValues, batchSize }: ExecuteCall,
  options: TracingOptions,
): OpenTelemetry.Attributes {
  const attributes = {
    'db.system.name': dialectOf(database)?.name,
    'db.namespace': database.database,
    'db.operation.name': `${batchSize > 1 ? 'BATCH ' : ''}${statement.kind.toUpperCase()}`,
    'db.operation.batch.size': batchSize > 1 ? batchSize : undefined,
    'db.query.summary': statement.id,
    'db.query.text': mayHoldValues && !options.includeSubstitutedSql ? undefined : sql,
    'server.address': database.host,
    'server.port': database.port,
    'code.file.path': statement.location.file,
    'code.line.number': statement.location.line,
  };
  return Object.fromEntries(Object.entries(attributes).filter(([, value]) => value !== undefined));
}
