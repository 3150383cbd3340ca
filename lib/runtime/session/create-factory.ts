import { formatProblem, Problems } from '../../base/errors';
import { Configuration } from '../config/configuration';
import { checkOptions, type FactoryOptions } from '../config/options';
import { MapperWatcher } from '../config/watch';
import { Factory } from './factory';
import type { SqlSessionFactory } from './sql-session-factory';

/**
 * Loads the configuration and the mappers, and opens no connection. Every problem is in one ConfigurationError.
 *
 * @example
 * const factory = await createSqlSessionFactory({ dataSource: 'sqlite:shop.db', mappers: ['mappers/*.xml'] });
 * const user = await factory.session.selectOne<User>('shop.UserMapper.findById', 1);
 */
export async function createSqlSessionFactory(source: string | FactoryOptions = {}): Promise<SqlSessionFactory> {
  const options = typeof source === 'string' ? { config: source } : source;
  const problems = new Problems();
  checkOptions(options, problems);
  problems.throwIfAny();
  const configuration = new Configuration(options, problems);
  if (problems.errors.length > 0) await configuration.dataSource?.close();
  problems.throwIfAny();
  for (const warning of problems.warnings) configuration.warn(formatProblem(warning));
  return new Factory(
    configuration,
    options,
    options.watch ? new MapperWatcher(configuration, problems.warnings) : undefined,
  );
}
