import { AsyncLocalStorage } from 'node:async_hooks';
import { BindingError } from '../../../base/errors';
import { flag, objectWith } from '../../../base/support/option-checks';
import { isObject, type Class } from '../../../base/support/values';
import { withSetting, type Method } from '../../../base/support/wrap-method';
import type { MapperClassDecorator, MapperFieldDecorator } from '../../../mapping/annotations';
import {
  fieldDecorator,
  locate,
  ownDeclarationOf,
  refuse,
  warnIfOutOfReach,
} from '../../../mapping/annotations/declarations';
import { mapperClassOf } from '../../../mapping/annotations/mapper-class';
import type { StatementInfo } from '../../../runtime/plugins/plugin';
import { asPlusStatement, type IgnoreStrategy } from '../plus-statement';

/** A decorator for a mapper class, a statement's field or an ordinary method. */
export type IgnoreDecorator = MapperClassDecorator &
  MapperFieldDecorator & {
    <M extends (...args: never[]) => unknown>(method: M, context: ClassMethodDecoratorContext): M;
    (target: object, key: string | symbol, descriptor: PropertyDescriptor): void;
  };

const STRATEGY = objectWith<IgnoreStrategy>({
  tenantLine: flag,
  dataPermission: flag,
  blockAttack: flag,
  dynamicTableName: flag,
  illegalSql: flag,
});

/** By mapper class, and by the declaration of a method. */
const declared = new WeakMap<object, IgnoreStrategy>();
const running = new AsyncLocalStorage<IgnoreStrategy>();

/**
 * Switches plugins off for a mapper's statements, for one of them, or for all that an ordinary method calls.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @InterceptorIgnore({ tenantLine: true }) @Select('select * from users') everyone!: () => Promise<User[]>;
 * }
 * ```
 */
export function InterceptorIgnore(strategy: IgnoreStrategy): IgnoreDecorator {
  const location = locate(InterceptorIgnore);
  const [fault] = STRATEGY(strategy, '@InterceptorIgnore');
  if (fault) refuse(fault, location);
  const onField = fieldDecorator(location, (method) => declared.set(method, strategy));
  const around = (method: Method): Method => withSetting(method, () => (work) => withInterceptorIgnore(strategy, work));
  const decorator = (target: unknown, context?: unknown, descriptor?: PropertyDescriptor): unknown => {
    if (isObject(context) && context.kind === 'method') return around(target as Method);
    if (typeof descriptor?.value === 'function') return void (descriptor.value = around(descriptor.value as Method));
    if (typeof target === 'function' && typeof context !== 'string') return void declared.set(target, strategy);
    onField(target, context);
    warnIfOutOfReach('@InterceptorIgnore', target, context, location);
    if (!isObject(context)) return undefined;
    // A standard decorator can reach a field's value, such as a service's arrow function.
    return (value: unknown) => (typeof value === 'function' ? around(value as Method) : value);
  };
  return decorator as IgnoreDecorator;
}

/**
 * Switches plugins off for every call that `work` makes, however deep. It wins over the decorators.
 *
 * @example
 * const all = await withInterceptorIgnore({ tenantLine: true }, () => users.selectList());
 */
export function withInterceptorIgnore<T>(strategy: IgnoreStrategy, work: () => T): T {
  const [fault] = STRATEGY(strategy, 'withInterceptorIgnore');
  if (fault) throw new BindingError(fault);
  return running.run(layered(running.getStore(), strategy), work);
}

/** Whether a plugin must leave this call alone. Ask it from within the plugin's hook. */
export function isIgnored(plugin: keyof IgnoreStrategy, { extension }: StatementInfo): boolean {
  return running.getStore()?.[plugin] ?? asPlusStatement(extension)?.ignores?.[plugin] ?? false;
}

/** What the decorators say of a mapper's statements, by their short ids. */
export function ignoresOf(type: Class): (name: string) => IgnoreStrategy | undefined {
  const { owner, methods } = mapperClassOf(type);
  let ofClass = declared.get(owner);
  // A base class counts, unless it is a mapper of its own.
  for (
    let base = Reflect.getPrototypeOf(owner);
    !ofClass && base && !ownDeclarationOf(base as Class).mapper;
    base = Reflect.getPrototypeOf(base)
  )
    ofClass = declared.get(base);
  return (name) => {
    const method = methods.get(name);
    const own = method && declared.get(method);
    return own ? layered(ofClass, own) : ofClass;
  };
}

function layered(outer: IgnoreStrategy | undefined, inner: IgnoreStrategy): IgnoreStrategy {
  return { ...outer, ...Object.fromEntries(Object.entries(inner).filter(([, value]) => value !== undefined)) };
}
