import type { Aliases } from './aliases';
import type { HandlerRegistry } from './handler-registry';
import type { MemberFinder } from './member-finder';
import type { PropertyNames } from './property-names';
import type { TypeRegistry } from './type-registry';

/** All that one configuration knows about Java's classes. */
export interface TypeSystem {
  readonly aliases: Aliases;
  readonly types: TypeRegistry;
  readonly handlers: HandlerRegistry;
  readonly propertyNames: PropertyNames;
  readonly members: MemberFinder;
}
