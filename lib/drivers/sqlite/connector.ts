import type Sqlite from 'better-sqlite3';
import { betterSqlite3 } from '../../base/support/packages';
import { isObject } from '../../base/support/values';
import type { TimeZone } from '../../jvm/time/time-zone';
import type { Address, Connector, PhysicalConnection } from '../driver';
import { SqliteConnection } from './connection';
import { Handle } from './handle';
import { LockWaits } from './lock-waits';
import { MEMORY_CONNECTIONS, MemoryDatabase } from './memory';
import { runnableSql } from './runnable';
import { defaultBehaviour, MEMORY, readSettings } from './settings';

export function createConnector(address: Address): Connector {
  const settings = readSettings(address);
  const { path, readonly, fileMustExist } = settings;
  const waits = new LockWaits();
  const inMemory = path === MEMORY;
  // The write-ahead log is what lets the sessions of a database in memory work side by side.
  const pragmas = settings.pragmas.filter((sql) => !(inMemory && /journal_mode|locking_mode/.test(sql)));
  let memory: MemoryDatabase | undefined;

  function openPhysical(): PhysicalConnection {
    const Database = betterSqlite3() as typeof Sqlite;
    if (!inMemory) {
      const database = new Database(path, { readonly, fileMustExist, timeout: 0 });
      return new SqliteConnection(new Handle(database), settings, waits, { leave: () => database.close() });
    }
    const shared = (memory ??= new MemoryDatabase((file) => new Database(file, { timeout: 0 })));
    const handle = shared.take();
    return new SqliteConnection(handle, settings, waits, { leave: () => shared.giveBack(handle) });
  }

  return {
    timeZone: settings.timeZone,
    address: { database: path },
    maxConnections: inMemory ? MEMORY_CONNECTIONS : undefined,
    runnableSql: (query) => runnableSql(query, settings),
    readOnlySql: () => (address.sessionMode?.readOnly ? 'pragma query_only = on' : undefined),
    async open() {
      const physical = openPhysical();
      try {
        for (const sql of pragmas) await physical.command(sql);
        return physical;
      } catch (error) {
        physical.destroy();
        throw error;
      }
    },
    close: () => memory?.close(),
  };
}

const adopted = new WeakMap<object, { handle: Handle; waits: LockWaits }>();

function adopt(own: object): { handle: Handle; waits: LockWaits } | undefined {
  const isDatabase = isObject(own) && typeof own.unsafeMode === 'function' && typeof own.inTransaction === 'boolean';
  if (isDatabase && !adopted.has(own)) {
    adopted.set(own, { handle: new Handle(own as unknown as Sqlite.Database), waits: new LockWaits() });
  }
  return adopted.get(own);
}

/** All sessions share the one connection. While one of them has uncommitted writes, the others wait. */
export function adoptPool(own: object, timeZone: TimeZone): Connector | undefined {
  const found = adopt(own);
  if (!found) return undefined;
  const behaviour = defaultBehaviour(timeZone);
  return {
    timeZone,
    address: { database: found.handle.database.name },
    runnableSql: (query) => runnableSql(query, behaviour),
    open: () => Promise.resolve(new SqliteConnection(found.handle, behaviour, found.waits, {})),
  };
}

export function adoptConnection(own: object, timeZone: TimeZone): PhysicalConnection | undefined {
  const found = adopt(own);
  return found && new SqliteConnection(found.handle, defaultBehaviour(timeZone), found.waits, { joins: true });
}
