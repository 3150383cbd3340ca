import { BindingError } from '../../base/errors';
import { describeValue } from '../../base/support/values';
import { internalsOf, type FactoryInternals } from '../../runtime/session/factory';

/** The parts of the factory that was given to the function `caller`. */
export function lookInside(factory: object, caller: string): FactoryInternals {
  const internals = internalsOf.get(factory);
  if (internals) return internals;
  const hint = factory instanceof Promise ? ' Await it first.' : '';
  throw new BindingError(`${caller} takes what createSqlSessionFactory gave, not ${describeValue(factory)}.${hint}`);
}
