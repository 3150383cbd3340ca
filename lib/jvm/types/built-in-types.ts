import type { JavaType, ScalarKind, ScalarType } from './java-type';

/** Each entry is a Java name, then its aliases. */
const SCALARS: Record<ScalarKind, string[]> = {
  integer: [
    'java.lang.Integer int integer _int _integer',
    'java.lang.Short short _short',
    'java.lang.Byte byte _byte',
    'java.time.Year',
    'java.time.Month',
  ],
  long: ['java.lang.Long long _long', 'java.math.BigInteger biginteger'],
  float: ['java.lang.Double double _double', 'java.lang.Float float _float'],
  decimal: ['java.math.BigDecimal decimal bigdecimal'],
  boolean: ['java.lang.Boolean boolean _boolean'],
  string: ['java.lang.String string', 'java.io.Reader', 'java.time.YearMonth', 'java.util.UUID'],
  char: ['java.lang.Character char character _char _character'],
  bytes: ['byte[] _byte[] java.lang.Byte[] [B', 'java.io.InputStream'],
  instant: [
    'java.util.Date date',
    'java.sql.Timestamp',
    'java.sql.Date',
    'java.time.Instant',
    'java.time.LocalDateTime',
    'java.time.OffsetDateTime',
    'java.time.ZonedDateTime',
  ],
  date: ['java.time.LocalDate', 'java.time.chrono.JapaneseDate'],
  time: ['java.time.LocalTime', 'java.time.OffsetTime', 'java.sql.Time'],
  any: ['java.lang.Object object', 'java.lang.Number', 'java.io.Serializable', 'java.sql.ResultSet resultset'],
};

const CONTAINERS = {
  map: [
    'java.util.Map map',
    'java.util.HashMap hashmap',
    'java.util.LinkedHashMap',
    'java.util.TreeMap',
    'java.util.SortedMap',
    'java.util.Hashtable',
    'java.util.Properties',
    'java.util.concurrent.ConcurrentHashMap',
    'com.alibaba.fastjson.JSONObject',
    'com.alibaba.fastjson2.JSONObject',
  ],
  list: [
    'java.util.List list',
    'java.util.ArrayList arraylist',
    'java.util.Collection collection',
    'java.util.Iterator iterator',
    'java.util.LinkedList',
    'java.util.Vector',
    'java.util.Queue',
    'java.util.Deque',
    'java.lang.Iterable',
  ],
  set: ['java.util.Set', 'java.util.HashSet', 'java.util.LinkedHashSet', 'java.util.TreeSet', 'java.util.SortedSet'],
};

const byName = new Map<string, JavaType>();
const bySimpleName = new Map<string, JavaType>();

function register(entries: string[], typeNamed: (name: string) => JavaType): void {
  for (const entry of entries) {
    const names = entry.split(' ');
    const type = typeNamed(names[0]!);
    for (const name of names) byName.set(name.toLowerCase(), type);
    if (!bySimpleName.has(simpleName(type.name))) bySimpleName.set(simpleName(type.name), type);
  }
}

for (const [scalar, entries] of Object.entries(SCALARS)) {
  register(entries, (name) => ({ kind: 'scalar', name, scalar: scalar as ScalarKind }));
}
register(CONTAINERS.map, (name) => ({ kind: 'map', name }));
register(CONTAINERS.list, (name) => ({ kind: 'list', name, element: undefined }));
register(CONTAINERS.set, (name) => ({ kind: 'set', name, element: undefined }));

/** A JDK type by its full name or one of MyBatis's own aliases. */
export function builtInType(name: string): JavaType | undefined {
  return byName.get(name.toLowerCase());
}

/** One of the scalar types above, by its full name. */
export function scalarType(name: string): ScalarType {
  return builtInType(name) as ScalarType;
}

/** A JDK type as a hand-written shape may spell it, such as `LocalDate`. */
export function builtInTypeBySimpleName(name: string): JavaType | undefined {
  return bySimpleName.get(name);
}

export function simpleName(name: string): string {
  return name.slice(Math.max(name.lastIndexOf('.'), name.lastIndexOf('$')) + 1);
}
