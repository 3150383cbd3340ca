import type { DataSource } from '../connection';

/** How to open each value that `driverSource` has made. With this, the core need not load that code. */
export const OPENERS = new WeakMap<object, () => DataSource>();
