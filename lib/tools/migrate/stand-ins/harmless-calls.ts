const LOGGER =
  'trace debug info warn error fatal fine warning severe isTraceEnabled isDebugEnabled isInfoEnabled isWarnEnabled';
const COLLECTION = 'size isEmpty contains';
const NULL_TESTS = 'isEmpty isNotEmpty isNull isNotNull nonNull notEmpty';
const TEXT_TESTS = 'isEmpty isNotEmpty isBlank isNotBlank hasText hasLength';
const NUMBER = 'valueOf:Number intValue longValue doubleValue';

/**
 * The methods of libraries that only read, build text or log, by the simple name of their class. After a colon stands
 * the class of the result, where calls on that are known too. `E` is the receiver's last type argument.
 */
const METHODS: Readonly<Record<string, string>> = {
  Object: 'toString:String getClass:Class equals hashCode',
  Class: 'getName:String getSimpleName:String isAssignableFrom isInstance',
  Method: 'getName:String',
  Exception: 'getMessage:String printStackTrace',
  Throwable: 'getMessage:String printStackTrace',
  System: 'currentTimeMillis nanoTime lineSeparator:String',
  PrintStream: 'print println printf',
  Logger: LOGGER,
  Log: LOGGER,
  String: `charAt contains endsWith equalsIgnoreCase indexOf isBlank isEmpty lastIndexOf length matches startsWith split:String
    concat:String format:String join:String replace:String replaceAll:String replaceFirst:String strip:String
    substring:String toLowerCase:String toUpperCase:String trim:String valueOf:String`,
  StringBuilder: 'new append:StringBuilder length',
  StringBuffer: 'new append:StringBuffer length',
  Matcher: 'quoteReplacement:String',
  Integer: NUMBER,
  Long: NUMBER,
  Math: 'abs max min round',
  Objects: NULL_TESTS,
  Collection: COLLECTION,
  Set: COLLECTION,
  List: `${COLLECTION} get:E`,
  Map: 'size isEmpty containsKey get:E',
  Properties: 'containsKey get getProperty:String',
  Date: 'new getTime',
  DateFormat: 'format:String getDateTimeInstance:DateFormat',
  SimpleDateFormat: 'new format:String',
  DateTimeFormatter: 'format:String ofPattern:DateTimeFormatter',
  Instant: 'now:Instant toEpochMilli',
  LocalDateTime: 'now:LocalDateTime format:String',
  Duration: 'between:Duration toMillis',
  TimeUnit: 'toMillis toSeconds',
  StringUtils: TEXT_TESTS,
  StrUtil: `${TEXT_TESTS} format:String`,
  CollectionUtils: NULL_TESTS,
  CollUtil: NULL_TESTS,
  ObjectUtils: NULL_TESTS,
  ObjectUtil: NULL_TESTS,
  Invocation: 'getArgs getTarget getMethod:Method',
  MappedStatement:
    'getId:String getResource:String getSqlCommandType getBoundSql:BoundSql getConfiguration:Configuration',
  StatementHandler: 'getBoundSql:BoundSql getParameterHandler:ParameterHandler',
  ParameterHandler: 'getParameterObject',
  BoundSql:
    'getSql:String getParameterObject getParameterMappings:List<ParameterMapping> hasAdditionalParameter getAdditionalParameter',
  ParameterMapping: 'getProperty:String getMode getJavaType:Class',
  Configuration: 'newMetaObject:MetaObject getTypeHandlerRegistry:TypeHandlerRegistry',
  TypeHandlerRegistry: 'hasTypeHandler',
  SystemMetaObject: 'forObject:MetaObject',
  MetaObject: 'getValue getOriginalObject hasGetter hasSetter',
  PluginUtils: 'realTarget',
};

/** The packages of those classes. */
const LIBRARIES =
  /^(java|org\.(slf4j|apache\.(ibatis|commons|logging|log4j)|springframework\.util)|cn\.hutool|com\.baomidou)\./;

const RESULTS = new Map(
  Object.entries(METHODS).flatMap(([owner, methods]) =>
    (methods.match(/\S+/g) ?? []).map((each) => [`${owner}.${each.split(':')[0]}`, each.split(':')[1] ?? 'Object']),
  ),
);

/** The class of a harmless call's result. Undefined for any other call. A `.*` import leaves `owner` a simple name. */
export function harmlessResult(owner: string, method: string): string | undefined {
  const simple = LIBRARIES.test(owner) ? owner.slice(owner.lastIndexOf('.') + 1) : owner;
  return RESULTS.get(`${simple}.${method}`) ?? RESULTS.get(`Object.${method}`);
}
