import type { JavaClass } from '../java-reader/classes';
import type { Declaration, Method } from '../java-reader/syntax';
import type { Type } from '../java-reader/types';
import type { Mappers } from './types';

/** A property of a bean, by the name that it has in the bean's shape. */
export interface BeanProperty {
  readonly name: string;
  readonly type: Type;
  readonly owner: JavaClass;
  /** Its field, or else its getter or setter. */
  readonly declaration: Declaration;
  /** Its getter, where that does more than give a field of the same name. */
  readonly computedBy?: Method | undefined;
}

/** What the translator asks of whoever writes the classes that its code goes into. */
export interface TranslationTarget extends Mappers {
  /** It is written as a generic class that mappers extend. */
  isBaseMapper(mapper: JavaClass): boolean;
  /** The project's mapper whose class this one's extends. */
  parentOf(mapper: JavaClass): JavaClass | undefined;
  /** It is one of MyBatis Generator's Example classes, or the criteria in one. */
  isExample(found: JavaClass): boolean;
  propertiesOf(type: Type): ReadonlyMap<string, BeanProperty>;
}
