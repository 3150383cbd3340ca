/** One form for all the spellings that Spring Boot takes: `mapper-locations`, `mapperLocations`, `MAPPER_LOCATIONS`. */
export function relaxed(key: string): string {
  return key.toLowerCase().replace(/[-_]/g, '');
}

/** A map's key may stand in brackets: `a[b].c` is `a.b.c`. A list's index stays as it is. */
export function dotted(key: string): string {
  return key.includes('[') ? key.replace(/\.?\[(?!\d+\])([^[\]]*)\]/g, '.$1') : key;
}

export function camelCase(key: string): string {
  const text = key === key.toUpperCase() ? key.toLowerCase() : key;
  return text.replace(/[-_]([^])/g, (_, letter: string) => letter.toUpperCase());
}

/** The known name that this key spells. */
export function spelledBy<Name extends string>(key: string, names: readonly Name[]): Name | undefined {
  return names.find((name) => relaxed(name) === relaxed(key));
}

/** Whether the key says where statements go or how they run, or which files say so. */
export function isDataLayerKey(key: string): boolean {
  return /^(mybatis|mybatisplus|pagehelper|spring\.(datasource|transaction|profiles|config))($|[.[])/.test(
    relaxed(key),
  );
}
