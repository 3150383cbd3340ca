import * as classes from './classes';
import { describeClass, type JavaClass } from './java-class';

export interface ExportedClass extends JavaClass {
  /** Its name in `batisjs/java`. */
  readonly exportName: string;
}

/** The library's classes, by their full Java names. */
export const LIBRARY: ReadonlyMap<string, ExportedClass> = new Map(
  Object.entries(classes).flatMap(([exportName, members]) => {
    const found = { ...describeClass(members), exportName };
    return found.names.map((name) => [name, found] as const);
  }),
);

export { invoke, type Overload, type StaticField } from './java-class';
export { isPrimitive, parameterAt, takes, type Slot } from './signature';
