import { defineValue } from '../../base/support/properties';
import { isObject, type Class } from '../../base/support/values';
import { withSetting, type Method } from '../../base/support/wrap-method';
import {
  locate,
  ownDeclarationOf,
  ownMethodsOf,
  fieldDecorator,
  refuse,
  warnIfOutOfReach,
} from '../../mapping/annotations/declarations';
import { currentChoices, runChoosing, type DataSourceChoice } from './unit-of-work/context';

/** Serves as a standard decorator and as an experimental one, on a class, a method or a mapper's field. */
export type DataSourceDecorator = (target: unknown, context?: unknown, descriptor?: PropertyDescriptor) => void;

/**
 * Runs a method, or each method of a class, on one of the factory's `dataSources`, as `factory.using` does. It goes on
 * mappers and on services. A method's own wins over its class's.
 *
 * @example
 * ```ts
 * class Reports {
 *   @DataSource('replica')
 *   async countUsers() {
 *     return users.selectCount();
 *   }
 * }
 * ```
 */
export function DataSource(name: string): DataSourceDecorator {
  const location = locate(DataSource);
  if (typeof name !== 'string' || name === '')
    refuse("@DataSource takes a name, as in @DataSource('replica').", location);
  if (/^#/.test(name))
    refuse(`@DataSource can't evaluate ${name}. Work the name out, and call factory.using.`, location);
  const onField = fieldDecorator(location, (method) => (method.dataSource = name));
  return (target, context, descriptor) => {
    const kind = isObject(context) ? context.kind : context === undefined ? 'class' : undefined;
    if (kind === 'class') return chooseForClass(target as Class, name);
    if (kind === 'method') return chooseForMethod(name, target as Method);
    if (typeof descriptor?.value === 'function') descriptor.value = chooseForMethod(name, descriptor.value as Method);
    else {
      onField(target, context);
      warnIfOutOfReach('@DataSource', target, context, location);
    }
    if (kind !== 'field') return undefined;
    return (value: unknown) => (typeof value === 'function' ? chooseForMethod(name, value as Method) : value);
  };
}

const chooseForMethod = (name: string, method: Method): Method => choosing(name, method, false);

/** Gives the methods that `getMapper` has put on a mapper their data sources. */
export function chooseForMapper(mapper: object): void {
  let ofClass: string | undefined;
  const ofField = new Map<string, string | undefined>();
  for (let type = mapper.constructor as Class; type.prototype; type = Object.getPrototypeOf(type) as Class) {
    ofClass ??= ownDeclarationOf(type).dataSource;
    for (const [field, { dataSource }] of ownMethodsOf(type)) if (!ofField.has(field)) ofField.set(field, dataSource);
  }
  for (const [field, value] of Object.entries(mapper)) {
    const name = ofField.get(field) ?? ofClass;
    if (name === undefined || typeof value !== 'function') continue;
    defineValue(mapper, field, choosing(name, value as Method, ofField.get(field) === undefined));
  }
}

/** Inherited methods are wrapped in a prototype between the class's and its parent's, so that none seems overridden. */
function chooseForClass(type: Class, name: string): void {
  ownDeclarationOf(type).dataSource = name;
  const own = type.prototype as object;
  const between = Object.create(Reflect.getPrototypeOf(own)) as object;
  const seen = new Set<PropertyKey>(['constructor']);
  for (let holder = own; Reflect.getPrototypeOf(holder); holder = Reflect.getPrototypeOf(holder)!) {
    for (const key of Object.getOwnPropertyNames(holder).filter((each) => !seen.has(each))) {
      seen.add(key);
      const property = Reflect.getOwnPropertyDescriptor(holder, key)!;
      const method = property.value as Method | undefined;
      if (typeof method !== 'function') continue;
      Reflect.defineProperty(holder === own ? own : between, key, { ...property, value: choosing(name, method, true) });
    }
  }
  Reflect.setPrototypeOf(own, between);
}

/** As under Spring's proxies, a class's choice is made when its object is entered, and not again when it calls itself. */
function choosing(name: string, method: Method, isOfClass: boolean): Method {
  return withSetting(method, (self) => {
    if (isOfClass && isInside(self)) return (work) => work();
    const choice: DataSourceChoice = { name, owner: self };
    return (work) => runChoosing(choice, work);
  });
}

/** Whether the innermost decorator around the running code is one of this object's. */
function isInside(self: unknown): boolean {
  return self !== undefined && currentChoices().find(({ factory }) => !factory)?.owner === self;
}
