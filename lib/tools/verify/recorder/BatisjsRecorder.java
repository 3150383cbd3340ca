// Records this application's MyBatis calls for `batisjs verify`. It needs Java 8 and MyBatis 3.4 or later.
// Save it as src/main/java/batisjs/BatisjsRecorder.java, and switch it on with one line:
//
//   batisjs.BatisjsRecorder.to("calls.jsonl").mask("password").install(sqlSessionFactory);
//
// A recording holds the arguments and rows of real calls, and so it holds personal data.
package batisjs;

import java.io.ByteArrayInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.StringReader;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.JDBCType;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.ibatis.annotations.Param;
import org.apache.ibatis.binding.MapperProxyFactory;
import org.apache.ibatis.cache.Cache;
import org.apache.ibatis.cache.CacheKey;
import org.apache.ibatis.cache.TransactionalCacheManager;
import org.apache.ibatis.cache.impl.PerpetualCache;
import org.apache.ibatis.cursor.Cursor;
import org.apache.ibatis.executor.BaseExecutor;
import org.apache.ibatis.executor.CachingExecutor;
import org.apache.ibatis.executor.Executor;
import org.apache.ibatis.executor.loader.ResultLoaderMap;
import org.apache.ibatis.executor.loader.WriteReplaceInterface;
import org.apache.ibatis.executor.statement.StatementHandler;
import org.apache.ibatis.mapping.MappedStatement;
import org.apache.ibatis.mapping.ParameterMapping;
import org.apache.ibatis.mapping.ResultMap;
import org.apache.ibatis.mapping.ResultMapping;
import org.apache.ibatis.plugin.Interceptor;
import org.apache.ibatis.plugin.InterceptorChain;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ResultHandler;
import org.apache.ibatis.session.RowBounds;
import org.apache.ibatis.session.SqlSession;
import org.apache.ibatis.session.SqlSessionFactory;

@SuppressWarnings({"unchecked", "rawtypes", "serial"})
public final class BatisjsRecorder implements AutoCloseable {
  private static final int VERSION = 1;
  private static final int MAX_DEPTH = 64;
  private static final int MAX_TEXTS_OF_A_METHOD = 1000;
  private static final Logger LOG = Logger.getLogger("batisjs.recorder");

  private final String file;
  private final Set<String> masks = new HashSet<>();
  private Supplier<? extends Map<String, ?>> context;
  private int samples = 5;
  private int maxRows = 1000;
  private int maxLineBytes = 1 << 20;
  private long maxFileBytes = 256L << 20;

  private final ThreadLocal<Call> current = new ThreadLocal<>();
  private final Map<String, Samples> samplesByMethod = new ConcurrentHashMap<>();
  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private volatile boolean on;
  private volatile Json lastDatabase;
  private FileOutputStream output;
  private long fileBytes;

  private BatisjsRecorder(String file) {
    this.file = file;
  }

  /** Appends to this file. With null or "" nothing is installed, so a property can be the switch. */
  public static BatisjsRecorder to(String file) {
    return new BatisjsRecorder(file);
  }

  /** Hides the properties, parameters, map keys and columns of these names. Case and underscores don't count. */
  public BatisjsRecorder mask(String... names) {
    for (String name : names) masks.add(plainName(name));
    return this;
  }

  /** Gives the request's tenant, user and the like. It runs on the caller's thread, after each call that is kept. */
  public BatisjsRecorder context(Supplier<? extends Map<String, ?>> context) {
    this.context = context;
    return this;
  }

  /** How many calls to keep for each SQL text of a method. Those that find no rows are counted apart. Default: 5. */
  public BatisjsRecorder samples(int samples) {
    this.samples = (int) positive("samples", samples);
    return this;
  }

  /** The most rows to keep of one result or batch. Default: 1,000. */
  public BatisjsRecorder maxRows(int maxRows) {
    this.maxRows = (int) positive("maxRows", maxRows);
    return this;
  }

  /** The longest line. Default: 1 MiB. */
  public BatisjsRecorder maxLineBytes(int maxLineBytes) {
    this.maxLineBytes = (int) positive("maxLineBytes", maxLineBytes);
    return this;
  }

  /** The size of the file at which recording stops. Default: 256 MiB. */
  public BatisjsRecorder maxFileBytes(long maxFileBytes) {
    this.maxFileBytes = positive("maxFileBytes", maxFileBytes);
    return this;
  }

  /** Starts to record a factory's calls. Call it once for each factory. If it can't record, it logs why. */
  public synchronized BatisjsRecorder install(SqlSessionFactory factory) {
    if (file == null || file.isEmpty()) return this;
    try {
      Configuration configuration = factory.getConfiguration();
      InterceptorChain plugins = (InterceptorChain) read(configuration, "interceptorChain");
      if (plugins instanceof Plugins) throw new IllegalStateException("This factory has a recorder already.");
      if (output == null) {
        output = new FileOutputStream(file, true);
        fileBytes = new java.io.File(file).length();
        on = true;
      }
      write(configuration, "interceptorChain", new Plugins(plugins));
      Object registry = configuration.getMapperRegistry();
      write(registry, "knownMappers", new KnownMappers((Map<Class<?>, Object>) read(registry, "knownMappers")));
    } catch (Exception | LinkageError failure) {
      warn("The recorder could not be installed.", failure);
    }
    return this;
  }

  /** Stops recording for good. Each line is written as its call ends, so nothing is lost without this. */
  @Override
  public synchronized void close() {
    on = false;
    try {
      if (output != null) output.close();
    } catch (IOException failure) {
      warn("The recording could not be closed.", failure);
    }
  }

  private synchronized void append(byte[] line) {
    if (!on) return;
    try {
      fileBytes += line.length;
      if (fileBytes > maxFileBytes) throw new IOException(file + " has reached maxFileBytes.");
      output.write(line);
    } catch (IOException failure) {
      warn("Recording has stopped.", failure);
      close();
    }
  }

  private void warn(String message, Throwable cause) {
    if (warned.add(message)) LOG.log(Level.WARNING, message, cause);
  }

  private static long positive(String name, long value) {
    if (value < 1) throw new IllegalArgumentException(name + " must be at least 1, but is " + value + ".");
    return value;
  }

  // ---- Where calls begin: mappers and sessions

  private interface Work {
    Object run() throws Throwable;
  }

  private interface Step {
    void run() throws Exception;
  }

  /** Runs an outermost call. What `work` returns or throws reaches the caller, whatever happens to the recording. */
  private Object record(Signature signature, Object[] arguments, Work work) throws Throwable {
    Call call = new Call(signature, arguments);
    call.attempt(call::begin);
    current.set(call);
    Object result = null;
    Throwable error = null;
    try {
      return result = work.run();
    } catch (Throwable thrown) {
      throw error = thrown;
    } finally {
      try {
        call.end(result, error);
      } catch (Throwable failure) {
        warn("A call could not be recorded.", failure);
      } finally {
        current.remove();
      }
    }
  }

  private Call openCall() {
    Call call = current.get();
    return call == null || call.ended ? null : call;
  }

  /** What is the same in all calls of a method. */
  private final class Signature {
    final Json head;
    final boolean[] masked;
    final Samples kept;

    Signature(Class<?> mapper, Method method) {
      head = new Json().with("mapper", mapper.getName()).with("method", method.getName());
      if (method.getDeclaringClass() != mapper) head.put("declaredBy", method.getDeclaringClass().getName());
      if (method.isDefault()) head.put("default", true);
      List<Json> parameters = new ArrayList<>();
      masked = new boolean[method.getParameterCount()];
      for (Parameter parameter : method.getParameters()) {
        Param param = parameter.getAnnotation(Param.class);
        String name = param == null ? null : param.value();
        masked[parameters.size()] = isMasked(parameter.getName()) || isMasked(name);
        parameters.add(new Json().with("type", parameter.getParameterizedType().getTypeName())
            .with("name", parameter.getName()).with("param", name));
      }
      head.with("parameters", parameters).with("returns", method.getGenericReturnType().getTypeName());
      kept = samplesByMethod.computeIfAbsent(mapper.getName() + " " + method, key -> new Samples());
    }

    Signature(String sessionMethod, String statement) {
      head = new Json().with("session", sessionMethod).with("statement", statement);
      masked = new boolean[3];
      kept = samplesByMethod.computeIfAbsent(sessionMethod + " " + statement, key -> new Samples());
    }
  }

  /** Takes the place of the registry's map of proxy factories, since Spring goes on adding mappers as it starts. */
  private final class KnownMappers extends ConcurrentHashMap<Class<?>, Object> {
    KnownMappers(Map<Class<?>, Object> known) {
      known.forEach(this::put);
    }

    @Override
    public Object put(Class<?> mapper, Object factory) {
      try {
        return super.put(mapper, watch(mapper, factory));
      } catch (Exception | LinkageError failure) {
        warn("Some mappers' calls are recorded by their statements' ids, and not by their methods.", failure);
        return super.put(mapper, factory);
      }
    }

    /**
     * All proxies of a mapper share one cache of invokers, so filling it reaches those that exist already. It also leaves
     * each proxy's handler in place, which MyBatis-Plus casts to its own class.
     */
    private Object watch(Class<?> mapper, Object factory) throws Exception {
      Object unwatched = factory.getClass().getConstructor(Class.class).newInstance(mapper);
      MapperCalls calls = new MapperCalls(mapper, unwatched);
      Field cache = field(factory.getClass(), "methodCache");
      Class<?> invokerType = (Class<?>) ((ParameterizedType) cache.getGenericType()).getActualTypeArguments()[1];
      if (invokerType.isInterface()) {
        Object invoker = proxy(invokerType, (self, method, args) -> method.getDeclaringClass() == Object.class
            ? method.invoke(calls, args)
            : calls.invoke(args[0], (Method) args[1], (Object[]) args[2], (SqlSession) args[3]));
        for (Method method : mapper.getMethods()) ((Map<Method, Object>) cache.get(factory)).put(method, invoker);
        return factory;
      }
      // Early releases have no invokers.
      if (factory.getClass() != MapperProxyFactory.class) throw new IllegalStateException(factory.getClass().getName());
      return new MapperProxyFactory(mapper) {
        @Override
        public Object newInstance(SqlSession session) {
          InvocationHandler plain = Proxy.getInvocationHandler(((MapperProxyFactory) unwatched).newInstance(session));
          return proxy(mapper, (self, method, args) -> method.getDeclaringClass() == Object.class
              ? plain.invoke(self, method, args)
              : calls.invoke(self, method, args, session));
        }
      };
    }
  }

  private final class MapperCalls {
    final Class<?> mapper;
    final Object factory;
    final Method newInstance;
    final Map<Method, Signature> signatures = new ConcurrentHashMap<>();

    MapperCalls(Class<?> mapper, Object factory) throws NoSuchMethodException {
      this.mapper = mapper;
      this.factory = factory;
      newInstance = factory.getClass().getMethod("newInstance", SqlSession.class);
    }

    Object invoke(Object proxy, Method method, Object[] args, SqlSession session) throws Throwable {
      InvocationHandler plain = Proxy.getInvocationHandler(forward(factory, newInstance, new Object[] {session}));
      Signature signature = on && current.get() == null ? signatureOf(method) : null;
      if (signature == null) return plain.invoke(proxy, method, args);
      return record(signature, args == null ? new Object[0] : args, () -> plain.invoke(proxy, method, args));
    }

    private Signature signatureOf(Method method) {
      try {
        Signature known = signatures.get(method);
        return known != null ? known : signatures.computeIfAbsent(method, key -> new Signature(mapper, key));
      } catch (RuntimeException | LinkageError failure) {
        warn("A method's signature could not be read.", failure);
        return null;
      }
    }
  }

  /** Stands outside all plugins, even those added later: they see the targets that they saw before. */
  private final class Plugins extends InterceptorChain {
    final InterceptorChain plugins;

    Plugins(InterceptorChain plugins) {
      this.plugins = plugins;
    }

    @Override
    public void addInterceptor(Interceptor interceptor) {
      plugins.addInterceptor(interceptor);
    }

    @Override
    public List<Interceptor> getInterceptors() {
      return plugins.getInterceptors();
    }

    @Override
    public Object pluginAll(Object target) {
      Object plugged = plugins.pluginAll(target);
      if (!on) return plugged;
      try {
        if (target instanceof Executor) {
          watchCaches(target);
          return proxy(Executor.class, new ExecutorWatcher(plugged));
        }
        if (target instanceof StatementHandler) {
          return proxy(StatementHandler.class, new HandlerWatcher(plugged, (StatementHandler) target));
        }
      } catch (Exception | LinkageError failure) {
        warn("Recording has stopped, since this release of MyBatis is not understood.", failure);
        close();
      }
      return plugged;
    }

    /** A nested select passes no plugin, so only the caches can tell that one was answered without a statement. */
    private void watchCaches(Object executor) throws Exception {
      if (executor instanceof CachingExecutor) {
        write(executor, "tcm", new TransactionalCacheManager() {
          @Override
          public Object getObject(Cache cache, CacheKey key) {
            return noteHit(key, super.getObject(cache, key));
          }
        });
        executor = read(executor, "delegate");
      }
      if (!(executor instanceof BaseExecutor)) return;
      write(executor, "localCache", new PerpetualCache("LocalCache") {
        @Override
        public void putObject(Object key, Object value) {
          Call call = openCall();
          if (call != null && call.budget > 0) call.ownCacheKeys.add(key);
          super.putObject(key, value);
        }

        @Override
        public Object getObject(Object key) {
          return noteHit(key, super.getObject(key));
        }
      });
    }

    private Object noteHit(Object key, Object found) {
      Call call = found == null ? null : openCall();
      if (call != null && call.budget > 0 && !call.ownCacheKeys.contains(key)) {
        call.attempt(() -> call.cached.add((String) ((List<?>) read(key, "updateList")).get(0)));
      }
      return found;
    }
  }

  /** Sees a session's calls by id. `selectOne` and `selectMap` arrive here as the `selectList` that they are made of. */
  private final class ExecutorWatcher implements InvocationHandler {
    final Object target;

    ExecutorWatcher(Object target) {
      this.target = target;
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] args) throws Throwable {
      String name = method.getName();
      if (name.equals("equals")) return proxy == args[0];
      if (!on || current.get() != null) return run(method, args);
      if (name.equals("flushStatements") || name.equals("commit")) {
        return record(new Signature(name, null), new Object[0], () -> run(method, args));
      }
      // The query with six parameters is that of a lazy property.
      boolean isQuery = name.equals("query") && args.length == 4 || name.equals("queryCursor");
      if (!isQuery && !name.equals("update")) return run(method, args);
      MappedStatement statement = (MappedStatement) args[0];
      List<Object> arguments = new ArrayList<>();
      arguments.add(unwrapCollection(args[1]));
      if (isQuery && args[2] != RowBounds.DEFAULT) arguments.add(args[2]);
      String sessionMethod = name.equals("queryCursor") ? "selectCursor" : isQuery ? "selectList" : "update";
      if (args.length == 4 && args[3] != null) {
        arguments.add(args[3]);
        sessionMethod = "select";
      }
      String command = String.valueOf(statement.getSqlCommandType()).toLowerCase(Locale.ROOT);
      if (!isQuery && (command.equals("insert") || command.equals("delete"))) sessionMethod = command;
      return record(new Signature(sessionMethod, statement.getId()), arguments.toArray(), () -> run(method, args));
    }

    private Object run(Method method, Object[] args) throws Throwable {
      Call call = openCall();
      if (call == null || !method.getName().equals("query")) return forward(target, method, args);
      if (args[3] != null && call.hasHandler()) args[3] = call.watch((ResultHandler) args[3]);
      int before = call.sentCount;
      Object result = forward(target, method, args);
      if (call.sentCount == before) call.cached.add(((MappedStatement) args[0]).getId());
      return result;
    }

    /** A session puts a collection or an array into a map of its own. */
    private Object unwrapCollection(Object parameter) {
      if (!(parameter instanceof HashMap) || !parameter.getClass().getName().startsWith("org.apache.ibatis.")) return parameter;
      Map<?, ?> map = (Map<?, ?>) parameter;
      if (map.size() == 1 && map.containsKey("array")) return map.get("array");
      return map.containsKey("collection") && map.size() == (map.containsKey("list") ? 2 : 1) ? map.get("collection") : map;
    }
  }

  // ---- One call

  /** Counts the kept calls of one method, by the hashes of their SQL texts. */
  private final class Samples {
    final Map<Long, AtomicInteger> counts = new ConcurrentHashMap<>();
    /** First statements after which a call has gone on to something worth keeping. Their rows are always read. */
    final Set<Long> leadOn = ConcurrentHashMap.newKeySet();

    boolean wants(long key) {
      AtomicInteger count = counts.get(key);
      if (count != null) return count.get() < samples;
      if (counts.size() < MAX_TEXTS_OF_A_METHOD) return true;
      warn("A method has sent more than " + MAX_TEXTS_OF_A_METHOD + " SQL texts. Its further ones are not kept.", null);
      return false;
    }

    boolean take(long key) {
      return wants(key) && counts.computeIfAbsent(key, k -> new AtomicInteger()).incrementAndGet() <= samples;
    }
  }

  /** One execution of a JDBC statement. */
  private static final class Sent {
    final Json json = new Json();
    final List<Json> results = new ArrayList<>();
    long hash;
    boolean foundRows;
  }

  private final class Call {
    final Signature signature;
    final Object[] arguments;
    final long start = System.currentTimeMillis();
    final List<Sent> statements = new ArrayList<>();
    final Set<String> cut = new LinkedHashSet<>();
    final Set<String> cached = new LinkedHashSet<>();
    final Set<Object> ownCacheKeys = new HashSet<>();
    final Set<String> secrets = new LinkedHashSet<>();
    /** About how many more bytes the line may take. */
    long budget = maxLineBytes;
    int sentCount;
    boolean ended, isBatch, readsRows = true, skippedRows;
    List<Object> before = Collections.emptyList(), handled;
    Json database, page;

    Call(Signature signature, Object[] arguments) {
      this.signature = signature;
      this.arguments = arguments;
    }

    /** All of the recorder's work within a call goes through here, so that its failure is only a mark on the line. */
    void attempt(Step step) {
      try {
        step.run();
      } catch (Throwable failure) {
        cut.add("unreadable");
        warn("A part of a call could not be read. Its line is marked as cut.", failure);
      }
    }

    boolean spend(long bytes) {
      if (bytes <= budget) {
        budget -= bytes;
        return true;
      }
      budget = 0;
      cut.add("bytes");
      return false;
    }

    void begin() throws Exception {
      before = copyArguments();
      Object local = LOCAL_PAGE == null ? null : LOCAL_PAGE.invoke(null);
      if (local == null) return;
      page = new Json();
      for (String name : Arrays.asList("pageNum", "pageSize", "count", "orderBy")) page.with(name, read(local, name));
    }

    private List<Object> copyArguments() {
      Copier copier = new Copier(this);
      List<Object> copies = new ArrayList<>();
      for (Object argument : arguments) copies.add(copier.copy(argument, signature.masked[copies.size()], 0));
      return copies;
    }

    Object copy(Object value, boolean masked) {
      return new Copier(this).copy(value, masked, 0);
    }

    boolean hasHandler() {
      for (Object argument : arguments) if (argument instanceof ResultHandler) return true;
      return false;
    }

    /** The calls that a handler makes are the application's own, and get their own lines. */
    ResultHandler watch(ResultHandler handler) {
      if (handled == null) handled = new ArrayList<>();
      Copier copier = new Copier(this);
      return row -> {
        if (handled.size() < maxRows) attempt(() -> handled.add(copier.copy(row.getResultObject(), false, 0)));
        else cut.add("rows");
        current.remove();
        try {
          handler.handleResult(row);
        } finally {
          current.set(this);
        }
      };
    }

    /** Reading rows is most of the cost, so it is left out once a text has its samples. */
    Sent send(String id, String sql) {
      Sent sent = new Sent();
      sent.hash = hash(sql);
      if (sentCount++ == 0) readsRows = signature.kept.wants(sent.hash + 1) || signature.kept.leadOn.contains(sent.hash);
      sent.json.with("id", id).with("sql", new Text(sql));
      if (spend(sql.length() + 100) || statements.isEmpty()) statements.add(sent);
      return sent;
    }

    private boolean isKept(Throwable error) {
      Set<Long> keys = new HashSet<>();
      for (Sent sent : statements) keys.add(sent.hash + (sent.foundRows ? 1 : 0));
      if (error != null) keys.add(hash(error.getClass().getName()));
      else if (keys.isEmpty()) {
        boolean isIdleFlush = signature.head.containsKey("session") && !signature.head.containsKey("statement");
        if (isIdleFlush) return false;
        keys.add(0L);
      }
      boolean kept = false;
      for (long key : keys) kept |= skippedRows ? signature.kept.wants(key) : signature.kept.take(key);
      if (kept && skippedRows) signature.kept.leadOn.add(statements.get(0).hash);
      return kept && !skippedRows;
    }

    void end(Object result, Throwable error) {
      ended = true;
      long end = System.currentTimeMillis();
      if (!on || !isKept(error)) return;
      Json line = new Json().with("version", VERSION);
      line.putAll(signature.head);
      line.with("start", Instant.ofEpochMilli(start).toString()).with("end", Instant.ofEpochMilli(end).toString())
          .with("zone", ZoneId.systemDefault().getId()).with("database", database != null ? database : lastDatabase)
          .with("executor", isBatch ? "BATCH" : null).with("page", page);
      if (context != null) attempt(() -> line.with("context", copyContext()));
      List<Json> sent = new ArrayList<>();
      for (Sent statement : statements) sent.add(statement.json);
      line.with("arguments", before).with("statements", sent);
      if (error != null) line.put("error", describe(error));
      else line.put("result", "select".equals(signature.head.get("session")) ? null : copy(result, false));
      if (result instanceof Cursor) cut.add("cursor");
      line.with("handled", handled);
      if (!cut.contains("bytes")) {
        budget = maxLineBytes;
        List<Object> after = copyArguments();
        if (!after.equals(before)) line.put("argumentsAfter", after);
      }
      line.with("cached", cached.isEmpty() ? null : cached);
      // A bare value is known to be a secret only by its cell or its parameter, which such a line may lack.
      if (!masks.isEmpty() && (!cached.isEmpty() || !cut.isEmpty())) {
        cut.add("unreadable");
        dropValues(line, error, "masks");
      }
      byte[] bytes = print(line);
      append(bytes.length <= maxLineBytes ? bytes : print(dropValues(line, error, "bytes")));
    }

    private Json dropValues(Json line, Throwable error, String why) {
      cut.add(why);
      line.keySet().removeAll(Arrays.asList("handled", "argumentsAfter", "context"));
      line.with("arguments", Collections.nCopies(arguments.length, CUT)).with("statements", Collections.emptyList());
      if (error == null) return line.with("result", CUT);
      return line.with("error", new Json().with("type", error.getClass().getName()).with("message", "").with("causes", Collections.emptyList()));
    }

    private byte[] print(Json line) {
      line.with("cut", cut.isEmpty() ? null : cut).with("masked", secrets.isEmpty() ? null : true);
      return new Printer(secrets).print(line).append('\n').toString().getBytes(StandardCharsets.UTF_8);
    }

    private Json copyContext() {
      Map<String, ?> given = context.get();
      if (given == null || given.isEmpty()) return null;
      Json json = new Json();
      given.forEach((name, value) -> json.put(String.valueOf(name), copy(value, isMasked(name))));
      return json;
    }

    private Json describe(Throwable error) {
      List<Json> causes = new ArrayList<>();
      for (Throwable cause = error.getCause(); cause != null && causes.size() < 10; cause = cause.getCause()) {
        causes.add(typeAndMessage(cause));
      }
      return typeAndMessage(error).with("causes", causes);
    }
  }

  private static Json typeAndMessage(Throwable error) {
    String message = error.getMessage();
    return new Json().with("type", error.getClass().getName()).with("message", new Message(message == null ? "" : message));
  }

  /** FNV-1a, with the last bit free to say whether rows were found. */
  private static long hash(String text) {
    long hash = 0xcbf29ce484222325L;
    for (int i = 0; i < text.length(); i++) hash = (hash ^ text.charAt(i)) * 0x100000001b3L;
    return hash << 1;
  }

  // ---- JDBC

  private final class HandlerWatcher implements InvocationHandler {
    final Object target;
    final StatementHandler handler;
    final MappedStatement mapped;

    HandlerWatcher(Object target, StatementHandler handler) throws Exception {
      this.target = target;
      this.handler = handler;
      mapped = (MappedStatement) read(read(handler, "delegate"), "mappedStatement");
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] args) throws Throwable {
      if (method.getName().equals("prepare")) {
        Connection connection = (Connection) args[0];
        args[0] = standIn(connection, Connection.class, (self, called, given) -> open(connection, called, given));
      } else if (method.getName().equals("parameterize") && args[0] instanceof Watched) {
        // A session that reuses its statements may give this one to another mapped statement.
        ((StatementWatcher) Proxy.getInvocationHandler(args[0])).owner = this;
      }
      return forward(target, method, args);
    }

    private Object open(Connection connection, Method method, Object[] args) throws Throwable {
      if (!Statement.class.isAssignableFrom(method.getReturnType())) return forward(connection, method, args);
      StatementWatcher watcher = new StatementWatcher(this, connection, method.getName().startsWith("prepare") ? (String) args[0] : null);
      try {
        watcher.statement = (Statement) forward(connection, method, args);
      } catch (SQLException refusal) {
        // Some drivers read the SQL here, before it has any values.
        Call call = openCall();
        if (call != null && watcher.sql != null) {
          call.attempt(() -> watcher.begin(call).json.with("values", Collections.emptyList()).with("unprepared", true).with("error", sqlError(refusal)));
        }
        throw refusal;
      }
      return standIn(watcher.statement, method.getReturnType(), watcher);
    }

    /** A type handler may change a value past knowing, so a `?` is also masked by its property and its column. */
    boolean isMaskedParameter(int index, List<String> columns) {
      if (index <= columns.size() && isMasked(columns.get(index - 1))) return true;
      List<ParameterMapping> mappings = handler.getBoundSql().getParameterMappings();
      if (index > mappings.size()) return false;
      for (String step : String.valueOf(mappings.get(index - 1).getProperty()).split("[.\\[\\]]")) if (isMasked(step)) return true;
      return false;
    }

    /** Whether a result map reads this column, perhaps after a prefix, into a masked property. */
    boolean isMaskedColumn(String label, Collection<ResultMap> maps, boolean masked, Set<String> seen) {
      for (ResultMap map : maps) {
        if (!seen.add(masked + map.getId())) continue;
        for (ResultMapping mapping : map.getResultMappings()) {
          boolean hides = masked;
          for (String step : String.valueOf(mapping.getProperty()).split("\\.")) hides |= isMasked(step);
          if (hides && mapping.getColumn() != null && plainName(label).endsWith(plainName(mapping.getColumn()))) return true;
          String nested = mapping.getNestedResultMapId();
          if (nested != null && isMaskedColumn(label, resultMaps(Collections.singleton(nested)), hides, seen)) return true;
        }
        if (map.getDiscriminator() != null
            && isMaskedColumn(label, resultMaps(map.getDiscriminator().getDiscriminatorMap().values()), masked, seen)) return true;
      }
      return false;
    }

    private List<ResultMap> resultMaps(Collection<String> ids) {
      List<ResultMap> maps = new ArrayList<>();
      for (String id : ids) if (mapped.getConfiguration().hasResultMap(id)) maps.add(mapped.getConfiguration().getResultMap(id));
      return maps;
    }
  }

  private static Json sqlError(Throwable error) {
    Json json = typeAndMessage(error);
    if (!(error instanceof SQLException)) return json;
    return json.with("sqlState", ((SQLException) error).getSQLState()).with("code", ((SQLException) error).getErrorCode());
  }

  /** Marks the JDBC objects that the recorder stands in for. */
  public interface Watched {}

  private final class StatementWatcher implements InvocationHandler {
    /** Plugins that log SQL look for the driver's statement under this name, as MyBatis's own proxy has it. */
    Statement statement;
    HandlerWatcher owner;
    final Connection connection;
    String sql;
    List<String> comparedColumns;
    Map<Integer, Json> values = new TreeMap<>();

    /** A batch outlives the calls that fill it, and takes with it what they masked and cut. */
    List<Object> batch = new ArrayList<>();
    final Set<String> batchSecrets = new HashSet<>(), batchCut = new HashSet<>();
    long batchBytes, valueBytes;

    Call call;
    Sent sent, queued;
    boolean resultNoted;
    Json lastOut;
    final List<RowsWatcher> openRows = new ArrayList<>();

    StatementWatcher(HandlerWatcher owner, Connection connection, String sql) {
      this.owner = owner;
      this.connection = connection;
      this.sql = sql;
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] args) throws Throwable {
      String name = method.getName();
      if (name.equals("equals")) return proxy == args[0];
      Call now = openCall();
      if (now != call) {
        call = now;
        sent = queued = null;
        openRows.clear();
      }
      if (now == null) return forward(statement, method, args);
      now.attempt(() -> before(name, method, args));
      Object result;
      try {
        result = forward(statement, method, args);
      } catch (Throwable error) {
        if (sent != null && (name.startsWith("execute") || name.equals("getMoreResults"))) {
          now.attempt(() -> {
            sent.json.put("error", sqlError(error));
            if (error instanceof java.sql.BatchUpdateException) noteCounts(((java.sql.BatchUpdateException) error).getUpdateCounts());
          });
        }
        throw error;
      }
      if (sent == null) return result;
      Object[] answer = {result};
      now.attempt(() -> answer[0] = after(name, method, args, result));
      return answer[0];
    }

    private void before(String name, Method method, Object[] args) throws Exception {
      boolean isIndexed = method.getDeclaringClass() != Statement.class && args != null && args.length > 1 && args[0] instanceof Integer;
      if (isIndexed && name.startsWith("set")) bind(name, args);
      else if (isIndexed && name.equals("registerOutParameter")) valueAt(args[0]).put("out", typeName(args[1]));
      else if (name.equals("addBatch") || name.startsWith("execute")) {
        if (args != null && args[0] instanceof String) sql = (String) args[0];
        if (name.equals("addBatch")) queue();
        else if (name.endsWith("Batch")) sendBatch();
        else (sent = begin(call)).json.with("values", takeValues()).with("results", sent.results);
        resultNoted = false;
      } else if (name.equals("getMoreResults") || name.equals("close")) {
        for (RowsWatcher rows : openRows) rows.leaveRow();
        openRows.clear();
        resultNoted = false;
      }
    }

    private Object after(String name, Method method, Object[] args, Object result) throws Exception {
      if (method.getDeclaringClass() == java.sql.CallableStatement.class) {
        if (name.equals("wasNull") && (Boolean) result && lastOut != null) lastOut.put("value", null);
        if (!name.startsWith("get") || !(args[0] instanceof Integer)) return result;
        ((List<Json>) sent.json.computeIfAbsent("out", key -> new ArrayList<>())).add(lastOut = new Json().with("index", args[0]));
        if (result instanceof ResultSet) return watch((ResultSet) result, lastOut);
        lastOut.put("value", call.copy(contentOf(result), isMaskedParameter((Integer) args[0])));
      } else if (name.equals("getGeneratedKeys") && result != null) {
        Json keys = new Json();
        sent.json.put("keys", keys);
        return watch((ResultSet) result, keys);
      } else if (name.startsWith("execute") && name.endsWith("Batch")) noteCounts(result);
      else if (resultNoted) return result;
      else if (result instanceof ResultSet) {
        resultNoted = true;
        Json rows = new Json();
        sent.results.add(rows);
        return watch((ResultSet) result, rows);
      } else if ((name.endsWith("UpdateCount") || name.endsWith("Update")) && ((Number) result).longValue() >= 0) {
        resultNoted = true;
        sent.results.add(new Json().with("count", result));
      }
      return result;
    }

    Sent begin(Call call) throws SQLException {
      Sent begun = call.send(owner.mapped.getId(), sql);
      if (call.database == null && call.readsRows) {
        DatabaseMetaData about = connection.getMetaData();
        lastDatabase = call.database = new Json().with("product", about.getDatabaseProductName()).with("version", about.getDatabaseProductVersion());
      }
      return begun;
    }

    private Json valueAt(Object index) {
      return values.computeIfAbsent((Integer) index, key -> new Json());
    }

    private void bind(String setter, Object[] args) throws Exception {
      boolean isNull = setter.equals("setNull");
      long budget = call.budget;
      Json value = valueAt(args[0]).with("setter", setter);
      value.put("value", CUT);
      if (call.spend(40)) value.put("value", isNull ? null : call.copy(contentOf(args[1]), isMaskedParameter((Integer) args[0])));
      if (isNull || setter.equals("setObject") && args.length > 2) value.put("jdbcType", typeName(args[isNull ? 1 : 2]));
      valueBytes += budget - call.budget;
    }

    private boolean isMaskedParameter(int index) {
      if (masks.isEmpty()) return false;
      if (comparedColumns == null) comparedColumns = columnsBeforePlaceholders(sql);
      return owner.isMaskedParameter(index, comparedColumns);
    }

    private List<Json> takeValues() {
      List<Json> taken = new ArrayList<>(values.values());
      values.clear();
      return taken;
    }

    private void queue() throws SQLException {
      call.isBatch = true;
      if (queued == null) (queued = begin(call)).json.with("batch", new ArrayList<>()).with("queued", true).with("results", queued.results);
      List<Json> entry = takeValues();
      List<Object> own = (List<Object>) queued.json.get("batch");
      if (own.size() < maxRows) own.add(entry);
      else call.cut.add("rows");
      batchBytes += valueBytes;
      valueBytes = 0;
      if (batch.size() >= maxRows) batchCut.add("rows");
      else if (batchBytes > maxLineBytes) batchCut.add("bytes");
      else {
        batch.add(entry);
        batchSecrets.addAll(call.secrets);
        batchCut.addAll(call.cut);
      }
    }

    private void sendBatch() throws SQLException {
      int carried = batch.size() - (queued == null ? 0 : ((List<?>) queued.json.get("batch")).size());
      call.statements.remove(queued);
      call.isBatch = true;
      call.secrets.addAll(batchSecrets);
      call.cut.addAll(batchCut);
      (sent = begin(call)).json.with("batch", batch).with("carried", carried > 0 ? carried : null).with("results", sent.results);
      batch = new ArrayList<>();
      batchBytes = 0;
      queued = null;
    }

    private void noteCounts(Object counts) {
      int length = counts == null ? 0 : Math.min(Array.getLength(counts), maxRows);
      for (int i = 0; i < length; i++) sent.results.add(new Json().with("count", Array.get(counts, i)));
    }

    private Object watch(ResultSet rows, Json into) throws SQLException {
      RowsWatcher watcher = new RowsWatcher(call, sent, owner, rows, into);
      if (!call.readsRows) {
        call.skippedRows = sent.foundRows = true;
        return rows;
      }
      watcher.readColumns();
      openRows.add(watcher);
      return standIn(rows, ResultSet.class, watcher);
    }
  }

  /** Reads each row as MyBatis leaves it, so that MyBatis is always the first to read a cell. */
  private final class RowsWatcher implements InvocationHandler {
    final Call call;
    final Sent sent;
    final HandlerWatcher owner;
    final ResultSet rs;
    final Json json;
    final List<Object> rows = new ArrayList<>();
    boolean[] masked, isCursor;
    boolean onRow;

    RowsWatcher(Call call, Sent sent, HandlerWatcher owner, ResultSet rs, Json json) {
      this.call = call;
      this.sent = sent;
      this.owner = owner;
      this.rs = rs;
      this.json = json;
    }

    void readColumns() throws SQLException {
      List<Json> columns = new ArrayList<>();
      json.with("columns", columns).with("rows", rows);
      ResultSetMetaData about = rs.getMetaData();
      masked = new boolean[about.getColumnCount()];
      isCursor = new boolean[masked.length];
      for (int i = 0; i < masked.length; i++) {
        String label = about.getColumnLabel(i + 1), name = about.getColumnName(i + 1), own = about.getColumnTypeName(i + 1);
        int type = about.getColumnType(i + 1);
        columns.add(new Json().with("label", label).with("type", typeName(type)).with("typeName", own).with("name", label.equals(name) ? null : name));
        masked[i] = isMasked(label) || isMasked(name)
            || !masks.isEmpty() && owner.isMaskedColumn(label, owner.mapped.getResultMaps(), false, new HashSet<>());
        // PostgreSQL's driver fetches and closes a cursor when its cell is read. Oracle's type for one is -10.
        isCursor[i] = type == Types.REF_CURSOR || type == -10 || "refcursor".equals(own);
        call.spend(80);
      }
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] args) throws Throwable {
      String name = method.getName();
      if (name.equals("equals")) return proxy == args[0];
      if (call.ended || name.startsWith("get")) return forward(rs, method, args);
      if (name.equals("next") || name.equals("close")) leaveRow();
      else if (name.equals("absolute")) lose("rows");
      Object result;
      try {
        result = forward(rs, method, args);
      } catch (SQLException error) {
        if (name.equals("next")) call.attempt(() -> sent.json.put("error", sqlError(error)));
        throw error;
      }
      if (name.equals("next")) sent.foundRows |= onRow = (Boolean) result;
      return result;
    }

    private void lose(String why) {
      json.put("cut", true);
      call.cut.add(why);
    }

    void leaveRow() {
      if (!onRow) return;
      onRow = false;
      if (rows.size() >= maxRows) lose("rows");
      else if (call.budget == 0) lose("bytes");
      else {
        Object[] cells = new Object[masked.length];
        Arrays.fill(cells, CUT);
        rows.add(Arrays.asList(cells));
        for (int i = 0; i < cells.length; i++) {
          int column = i;
          if (isCursor[i]) call.cut.add("cursor");
          else call.attempt(() -> cells[column] = cell(column + 1));
        }
      }
    }

    private Object cell(int index) throws Exception {
      Object value = contentOf(rs.getObject(index));
      // MySQL's drivers give a Boolean for any TINYINT(1), though it may hold 2.
      if (Boolean.TRUE.equals(value) && rs.getString(index).matches("-\\d+|[2-9]|[1-9]\\d+")) value = Integer.valueOf(rs.getString(index));
      if (value != null && value != CUT && !value.getClass().isArray() && !isJdkClass(value.getClass())) value = rs.getString(index);
      Object copy = call.copy(value, masked[index - 1]);
      // java.sql.Time has no microseconds and no hours past 23, and a Timestamp can't lie in a gap of the JVM's zone.
      if (value instanceof Date && copy instanceof Scalar) ((Scalar) copy).text = rs.getString(index);
      return copy;
    }
  }

  /** What a LOB or an SQL array holds, and what is in the two streams that MyBatis's own type handlers bind. */
  private Object contentOf(Object value) throws Exception {
    if (value instanceof Blob) {
      long length = ((Blob) value).length();
      return length > maxLineBytes ? CUT : length == 0 ? new byte[0] : ((Blob) value).getBytes(1, (int) length);
    }
    if (value instanceof Clob) {
      long length = ((Clob) value).length();
      return length > maxLineBytes ? CUT : length == 0 ? "" : ((Clob) value).getSubString(1, (int) length);
    }
    if (value instanceof java.sql.Array) return ((java.sql.Array) value).getArray();
    if (value != null && value.getClass() == ByteArrayInputStream.class) {
      ByteArrayInputStream stream = (ByteArrayInputStream) value;
      if (stream.available() > maxLineBytes) return CUT;
      byte[] bytes = new byte[stream.available()];
      stream.mark(0);
      stream.read(bytes, 0, bytes.length);
      stream.reset();
      return bytes;
    }
    if (value != null && value.getClass() == StringReader.class) {
      StringReader reader = (StringReader) value;
      reader.mark(0);
      long length = reader.skip(Long.MAX_VALUE);
      reader.reset();
      if (length > maxLineBytes) return CUT;
      char[] text = new char[(int) length];
      reader.read(text, 0, text.length);
      reader.reset();
      return new String(text);
    }
    return value;
  }

  private static String typeName(Object type) {
    if (!(type instanceof Integer)) return ((java.sql.SQLType) type).getName();
    for (JDBCType known : JDBCType.values()) if (known.getVendorTypeNumber().equals(type)) return known.name();
    return "OTHER";
  }

  // ---- Values

  /** A JSON object. Its plain strings are names, which no mask changes. */
  private static final class Json extends LinkedHashMap<String, Object> {
    Json with(String key, Object value) {
      if (value != null) put(key, value);
      return this;
    }
  }

  private static final Json CUT = new Json().with("cut", true);
  private static final Json UNLOADED = new Json().with("unloaded", true);
  private static final Json MASKED = new Json().with("masked", true);

  /** Text of the application's, in which a secret may stand. */
  private static class Text {
    final String value;

    Text(String value) {
      this.value = value;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Text && value.equals(((Text) other).value);
    }

    @Override
    public int hashCode() {
      return value.hashCode();
    }
  }

  private static final class Message extends Text {
    Message(String value) {
      super(value);
    }
  }

  /** Any other value that has no parts. */
  private static final class Scalar extends Text {
    final Class<?> type;
    String local, text;
    Integer ordinal;

    Scalar(Class<?> type, String value) {
      super(value);
      this.type = type;
    }

    Object toJson() {
      if (type == Integer.class) return Integer.valueOf(value);
      if (type == Boolean.class) return Boolean.valueOf(value);
      return new Json().with("type", type.getTypeName()).with(ordinal == null ? "value" : "enum", value)
          .with("ordinal", ordinal).with("local", local).with("text", text);
    }
  }

  /** Copies values by their fields, since a getter may load a lazy property or do anything else. */
  private final class Copier {
    final Call call;
    Map<Object, Integer> ids;
    Set<Integer> walkedAgain;

    Copier(Call call) {
      this.call = call;
    }

    Object copy(Object value, boolean masked, int depth) {
      if (value == null) return call.spend(5) ? null : CUT;
      if (value == CUT || value instanceof byte[] && ((byte[]) value).length > call.budget) {
        call.cut.add("bytes");
        return CUT;
      }
      try {
        Text leaf = leafOf(value);
        if (leaf != null) {
          if (masked && !leaf.value.isEmpty()) call.secrets.add(leaf instanceof Scalar ? leaf.value : withoutWildcards(leaf.value));
          boolean isBare = !(leaf instanceof Scalar) || value instanceof Integer || value instanceof Boolean;
          return call.spend(leaf.value.length() + (isBare ? 3 : 45)) ? leaf : CUT;
        }
        if (ids == null) ids = new IdentityHashMap<>();
        if (ids.containsKey(value) && !masked) return call.spend(12) ? new Json().with("ref", ids.get(value)) : CUT;
        if (depth > MAX_DEPTH) call.cut.add("depth");
        return depth <= MAX_DEPTH && call.spend(60) ? copyParts(value, masked, depth + 1) : CUT;
      } catch (Exception | LinkageError failure) {
        call.cut.add("unreadable");
        warn("A " + value.getClass().getName() + " could not be read. Its line is marked as cut.", failure);
        return opaque(value.getClass());
      }
    }

    private Json opaque(Class<?> type) {
      return new Json().with("type", type.getTypeName()).with("opaque", true);
    }

    private Text leafOf(Object value) {
      Class<?> type = value.getClass();
      if (type == String.class) return new Text((String) value);
      if (type == byte[].class) return new Scalar(type, Base64.getEncoder().encodeToString((byte[]) value));
      if (type == Class.class) return new Scalar(type, ((Class<?>) value).getName());
      if (value instanceof BigDecimal) {
        BigDecimal decimal = (BigDecimal) value;
        return new Scalar(BigDecimal.class, Math.abs(decimal.scale()) > 10000 ? decimal.toString() : decimal.toPlainString());
      }
      if (value instanceof Enum) {
        Scalar constant = new Scalar(((Enum<?>) value).getDeclaringClass(), ((Enum<?>) value).name());
        constant.ordinal = ((Enum<?>) value).ordinal();
        return constant;
      }
      if (value instanceof Date) {
        while (!isJdkClass(type)) type = type.getSuperclass();
        Timestamp stamp = value instanceof Timestamp ? (Timestamp) value : new Timestamp(((Date) value).getTime());
        Scalar date = new Scalar(type, stamp.toInstant().toString());
        date.local = stamp.toString().replace(' ', 'T');
        return date;
      }
      boolean isPlain = value instanceof Number || value instanceof Boolean || value instanceof Character
          || value instanceof CharSequence || value instanceof java.util.UUID || value instanceof java.net.URI
          || value instanceof java.net.URL || value instanceof Locale || value instanceof java.util.Currency
          || type.getName().startsWith("java.time.");
      return isPlain && isJdkClass(type) ? new Scalar(type, value.toString()) : null;
    }

    private Json copyParts(Object value, boolean masked, int depth) throws Exception {
      boolean isLazy = value instanceof WriteReplaceInterface;
      Class<?> type = isLazy ? value.getClass().getSuperclass() : value.getClass();
      Json json = new Json().with("type", type.getTypeName());
      if (value instanceof Optional) {
        json.put("optional", copy(((Optional<?>) value).orElse(null), masked, depth));
        return json;
      }
      // Any method of a lazy object may load it, `iterator` too.
      boolean hasItems = !isLazy && (type.isArray() || value instanceof Collection || value instanceof Map);
      if (!hasItems && SHAPES.get(type).isOpaque) return opaque(type);
      Integer known = ids.putIfAbsent(value, ids.size() + 1);
      if (known != null) {
        // It was copied in the open before, so it is walked again for its secrets, but only once.
        if (walkedAgain == null) walkedAgain = new HashSet<>();
        if (walkedAgain.add(known)) copyInto(new Json(), value, type, hasItems, true, depth);
        return new Json().with("ref", known);
      }
      return copyInto(json.with("id", ids.get(value)), value, type, hasItems, masked, depth);
    }

    private Json copyInto(Json json, Object value, Class<?> type, boolean hasItems, boolean masked, int depth) throws Exception {
      Shape shape = SHAPES.get(type);
      if (shape.isWrapper) return json.with("wrapper", copyWrapper(value, masked, depth));
      if (hasItems) json.with("set", value instanceof Set ? true : null).with(value instanceof Map ? "entries" : "items", copyItems(value, masked, depth));
      if (hasItems && shape.fields.isEmpty()) return json;
      Set<String> unloaded = value instanceof WriteReplaceInterface ? unloadedProperties(value) : Collections.emptySet();
      Json fields = new Json();
      for (Field field : shape.fields) {
        String name = field.getName();
        call.spend(name.length() + 4);
        boolean isUnloaded = !unloaded.isEmpty() && unloaded.contains(name.toUpperCase(Locale.ENGLISH));
        fields.put(name, isUnloaded ? UNLOADED : copy(field.get(value), masked || isMasked(name), depth));
      }
      return json.with("fields", fields);
    }

    private List<Object> copyItems(Object value, boolean masked, int depth) {
      List<Object> items = new ArrayList<>();
      if (value instanceof Map) {
        for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
          if (call.budget == 0) return cutShort(items);
          boolean hides = masked || entry.getKey() instanceof String && isMasked((String) entry.getKey());
          items.add(Arrays.asList(copy(entry.getKey(), false, depth), copy(entry.getValue(), hides, depth)));
        }
      } else if (value instanceof Collection) {
        for (Object item : (Collection<?>) value) {
          if (call.budget == 0) return cutShort(items);
          items.add(copy(item, masked, depth));
        }
      } else {
        for (int i = 0; i < Array.getLength(value); i++) {
          if (call.budget == 0) return cutShort(items);
          items.add(copy(Array.get(value, i), masked, depth));
        }
      }
      return items;
    }

    private List<Object> cutShort(List<Object> items) {
      call.cut.add("bytes");
      items.add(CUT);
      return items;
    }

    /** Writing a wrapper's SQL numbers its values, so the numbers are put back as they were. */
    private Json copyWrapper(Object wrapper, boolean masked, int depth) throws Exception {
      AtomicInteger counter = (AtomicInteger) read(wrapper, "paramNameSeq");
      Map<String, Object> pairs = (Map<String, Object>) read(wrapper, "paramNameValuePairs");
      int count = counter == null ? 0 : counter.get();
      Json parts = new Json();
      try {
        parts.put("sqlSegment", sqlSegmentOf(wrapper));
        parts.put("paramNameValuePairs", pairs == null ? new HashMap<>() : new HashMap<>(pairs));
      } finally {
        for (; counter != null && counter.get() > count; counter.decrementAndGet()) pairs.remove("MPGENVAL" + counter.get());
      }
      for (String name : Arrays.asList("Select", "Set", "First", "Comment")) {
        parts.put("sql" + name, plusMethod(wrapper, "getSql" + name).invoke(wrapper));
      }
      parts.put("lastSql", lastSqlOf(wrapper));
      parts.put("entity", read(wrapper, "entity"));
      parts.put("entityClass", read(wrapper, "entityClass"));
      if (!masks.isEmpty()) {
        // A value is named MPGENVAL1, so only its column can say that it is a secret.
        String sql = parts.get("sqlSet") + " " + parts.get("sqlSegment");
        List<String> columns = columnsBeforePlaceholders(WRAPPER_VALUE.matcher(sql).replaceAll("?"));
        Matcher found = WRAPPER_VALUE.matcher(sql);
        for (int i = 0; found.find() && i < columns.size(); i++) {
          if (isMasked(columns.get(i))) call.copy(((Map<?, ?>) parts.get("paramNameValuePairs")).get(found.group(1)), true);
        }
      }
      parts.replaceAll((name, part) -> copy(part, masked, depth));
      return parts;
    }
  }

  /** Javassist and CGLIB each keep the proxy's handler in a field, and the handler knows what is still to load. */
  private static Set<String> unloadedProperties(Object lazy) throws Exception {
    Object handler = read(lazy, field(lazy.getClass(), "CGLIB$CALLBACK_0") != null ? "CGLIB$CALLBACK_0" : "handler");
    if (field(handler.getClass(), "lazyLoader") == null) return ((Map<String, ?>) read(handler, "unloadedProperties")).keySet();
    return ((ResultLoaderMap) read(handler, "lazyLoader")).getPropertyNames();
  }

  private static final class Shape {
    final List<Field> fields = new ArrayList<>();
    boolean isOpaque, isWrapper;
  }

  private static final ClassValue<Shape> SHAPES = new ClassValue<Shape>() {
    @Override
    protected Shape computeValue(Class<?> type) {
      Shape shape = new Shape();
      shape.isOpaque = type.isSynthetic() || Proxy.isProxyClass(type) || isJdkClass(type);
      for (Class<?> live : Arrays.asList(AutoCloseable.class, ResultHandler.class, MappedStatement.class, Configuration.class, ClassLoader.class, Thread.class)) {
        shape.isOpaque |= live.isAssignableFrom(type);
      }
      Set<String> names = new HashSet<>();
      for (Class<?> owner = type; !shape.isOpaque && owner != null && !isJdkClass(owner); owner = owner.getSuperclass()) {
        shape.isWrapper |= owner.getName().equals("com.baomidou.mybatisplus.core.conditions.AbstractWrapper");
        List<Field> own = new ArrayList<>();
        for (Field field : owner.getDeclaredFields()) {
          if (Modifier.isStatic(field.getModifiers()) || field.isSynthetic() || !names.add(field.getName())) continue;
          field.setAccessible(true);
          own.add(field);
        }
        shape.fields.addAll(0, own);
      }
      return shape;
    }
  };

  // ---- MyBatis-Plus and PageHelper, which may be absent

  private static final Pattern WRAPPER_VALUE = Pattern.compile("#\\{\\w+\\.paramNameValuePairs\\.(\\w+)[^}]*}");
  private static final Method LOCAL_PAGE = localPageMethod();

  private static Method localPageMethod() {
    try {
      return Class.forName("com.github.pagehelper.page.PageMethod").getMethod("getLocalPage");
    } catch (ReflectiveOperationException | LinkageError absent) {
      return null;
    }
  }

  /** A subclass's own method may do anything, so it is not called. */
  private static Method plusMethod(Object target, String name) throws NoSuchMethodException {
    Method method = target.getClass().getMethod(name);
    if (!method.getDeclaringClass().getName().startsWith("com.baomidou.")) throw new NoSuchMethodException(name);
    method.setAccessible(true);
    return method;
  }

  private static String lastSqlOf(Object wrapper) throws Exception {
    Object last = read(wrapper, "lastSql");
    Object text = last == null ? null : read(last, "stringValue");
    return text == null ? "" : (String) text;
  }

  /** `getSqlSegment` drops a last `or()`, and after a failure it gives no condition at all. So a copy is asked. */
  private static String sqlSegmentOf(Object wrapper) throws Exception {
    plusMethod(wrapper, "getSqlSegment");
    Object segments = read(wrapper, "expression");
    return (segments == null ? "" : plusMethod(segments, "getSqlSegment").invoke(copySegments(segments))) + lastSqlOf(wrapper);
  }

  private static Object copySegments(Object segments) throws Exception {
    Constructor<?> constructor = segments.getClass().getDeclaredConstructor();
    constructor.setAccessible(true);
    Object copy = constructor.newInstance();
    for (Field field : SHAPES.get(segments.getClass()).fields) {
      Object value = field.get(segments);
      field.set(copy, value instanceof List ? copySegments(value) : value);
    }
    if (!(segments instanceof List)) return copy;
    for (Object segment : (List<?>) segments) {
      if (!SHAPES.get(segment.getClass()).isWrapper) ((List<Object>) copy).add(segment);
      else {
        Class<?> type = Class.forName("com.baomidou.mybatisplus.core.conditions.ISqlSegment", false, segment.getClass().getClassLoader());
        ((List<Object>) copy).add(proxy(type, (self, method, args) -> sqlSegmentOf(segment)));
      }
    }
    return copy;
  }

  // ---- Masks and output

  private static final Pattern SQL_WORD = Pattern.compile("'[^']*'|\\?|[\\p{L}_][\\p{L}\\p{N}_$]*(?![\\p{L}\\p{N}_$]*\\()");
  private static final Set<String> OPERATORS = new HashSet<>(Arrays.asList("like", "ilike", "in", "not", "between", "and", "binary"));

  /** For each `?`, the last name before it: `phone` for both in `phone between ? and ?`. */
  private static List<String> columnsBeforePlaceholders(String sql) {
    List<String> columns = new ArrayList<>();
    String column = null;
    for (Matcher found = SQL_WORD.matcher(sql); found.find(); ) {
      String word = found.group();
      if (word.equals("?")) columns.add(column);
      else if (word.charAt(0) != '\'' && !OPERATORS.contains(word.toLowerCase(Locale.ROOT))) column = word;
    }
    return columns;
  }

  private boolean isMasked(String name) {
    return name != null && !masks.isEmpty() && masks.contains(plainName(name));
  }

  private static String plainName(String name) {
    return (name.indexOf('_') < 0 ? name : name.replace("_", "")).toLowerCase(Locale.ROOT);
  }

  /** `%ann%` holds the same secret as `ann`. */
  private static String withoutWildcards(String text) {
    int from = text.startsWith("%") ? 1 : 0, to = text.length() - (text.endsWith("%") ? 1 : 0);
    return from < to ? text.substring(from, to) : text;
  }

  /** Masks last of all, since a cell may prove to be a secret only when the result is known. */
  private static final class Printer {
    final StringBuilder out = new StringBuilder();
    final Map<String, String> standIns = new HashMap<>();
    /** By their first four characters, longest first. */
    final Map<String, List<String>> secretsByStart = new HashMap<>();

    Printer(Set<String> secrets) {
      for (String secret : secrets) {
        standIns.put(secret, "***" + (standIns.size() + 1) + "***");
        secretsByStart.computeIfAbsent(secret.substring(0, Math.min(secret.length(), 4)), key -> new ArrayList<>()).add(secret);
      }
      for (List<String> alike : secretsByStart.values()) alike.sort((a, b) -> b.length() - a.length());
    }

    StringBuilder print(Object value) {
      if (value instanceof Scalar) return print(standIns.containsKey(((Scalar) value).value) ? MASKED : ((Scalar) value).toJson());
      if (value instanceof Text) return quote(hide(((Text) value).value, value instanceof Message));
      if (value instanceof String) return quote((String) value);
      String comma = "";
      if (value instanceof Json) {
        out.append('{');
        for (Map.Entry<String, Object> entry : ((Json) value).entrySet()) {
          out.append(comma);
          quote(entry.getKey()).append(':');
          print(entry.getValue());
          comma = ",";
        }
        return out.append('}');
      }
      if (!(value instanceof Collection)) return out.append(value);
      out.append('[');
      for (Object item : (Collection<?>) value) {
        out.append(comma);
        print(item);
        comma = ",";
      }
      return out.append(']');
    }

    private String hide(String text, boolean isMessage) {
      if (standIns.isEmpty()) return text;
      if (standIns.containsKey(text)) return standIns.get(text);
      StringBuilder hidden = new StringBuilder();
      for (int at = 0; at < text.length(); ) {
        String secret = secretAt(text, at, isMessage);
        if (secret == null) hidden.append(text.charAt(at));
        else hidden.append(standIns.get(secret));
        at += secret == null ? 1 : secret.length();
      }
      return hidden.toString();
    }

    /** A short secret, such as `1`, is part of much else by chance. It counts in quotes, or as a word of a message. */
    private String secretAt(String text, int at, boolean isMessage) {
      for (int end = Math.min(at + 4, text.length()); end > at; end--) {
        boolean isShort = end - at < 4;
        if (isShort && !(isEdge(text, at - 1, isMessage) && isEdge(text, end, isMessage))) continue;
        for (String secret : secretsByStart.getOrDefault(text.substring(at, end), Collections.emptyList())) {
          if (text.startsWith(secret, at)) return secret;
        }
      }
      return null;
    }

    private static boolean isEdge(String text, int at, boolean isMessage) {
      if (at < 0 || at >= text.length()) return true;
      return isMessage ? !Character.isLetterOrDigit(text.charAt(at)) : "%'\"".indexOf(text.charAt(at)) >= 0;
    }

    private StringBuilder quote(String text) {
      out.append('"');
      for (int i = 0; i < text.length(); i++) {
        char c = text.charAt(i);
        if (c == '"' || c == '\\') out.append('\\').append(c);
        else if (c == '\n') out.append("\\n");
        // UTF-8 can't hold half of a surrogate pair, and some readers end a line at U+2028 or U+2029.
        else if (c < ' ' || Character.isSurrogate(c) || c == 0x2028 || c == 0x2029) out.append('\\').append('u').append(Integer.toHexString(0x10000 | c), 1, 5);
        else out.append(c);
      }
      return out.append('"');
    }
  }

  // ---- Reflection

  private static boolean isJdkClass(Class<?> type) {
    String name = type.getName();
    return name.startsWith("java.") || name.startsWith("javax.") || name.startsWith("jdk.") || name.startsWith("sun.") || name.startsWith("com.sun.");
  }

  private static Object forward(Object target, Method method, Object[] args) throws Throwable {
    try {
      return method.invoke(target, args);
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause();
    }
  }

  private static Object proxy(Class<?> type, InvocationHandler handler) {
    return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler);
  }

  private static final ClassValue<Class<?>[]> INTERFACES = new ClassValue<Class<?>[]>() {
    @Override
    protected Class<?>[] computeValue(Class<?> type) {
      Set<Class<?>> all = new LinkedHashSet<>();
      // JDBC's own come first, so that a method which a driver's interface repeats arrives as JDBC's.
      for (Class<?> jdbc : Arrays.asList(Statement.class, java.sql.PreparedStatement.class, java.sql.CallableStatement.class, ResultSet.class, Connection.class)) {
        if (jdbc.isAssignableFrom(type)) all.add(jdbc);
      }
      for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
        for (Class<?> own : owner.getInterfaces()) if (Modifier.isPublic(own.getModifiers())) all.add(own);
      }
      all.add(Watched.class);
      return all.toArray(new Class<?>[0]);
    }
  };

  /** A type handler may cast to one of the driver's interfaces, so the stand-in has them all where it can. */
  private static Object standIn(Object target, Class<?> type, InvocationHandler handler) {
    ClassLoader loader = BatisjsRecorder.class.getClassLoader();
    try {
      return Proxy.newProxyInstance(loader, INTERFACES.get(target.getClass()), handler);
    } catch (IllegalArgumentException invisible) {
      return Proxy.newProxyInstance(loader, new Class<?>[] {type, Watched.class}, handler);
    }
  }

  private static final ClassValue<Map<String, Optional<Field>>> FIELDS = new ClassValue<Map<String, Optional<Field>>>() {
    @Override
    protected Map<String, Optional<Field>> computeValue(Class<?> type) {
      return new ConcurrentHashMap<>();
    }
  };

  private static Field field(Class<?> type, String name) {
    Optional<Field> known = FIELDS.get(type).get(name);
    if (known != null) return known.orElse(null);
    Field found = null;
    for (Class<?> owner = type; owner != null && found == null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) if (field.getName().equals(name)) found = field;
    }
    if (found != null) found.setAccessible(true);
    FIELDS.get(type).put(name, Optional.ofNullable(found));
    return found;
  }

  private static Field requiredField(Object target, String name) throws NoSuchFieldException {
    Field field = field(target.getClass(), name);
    if (field == null) throw new NoSuchFieldException(target.getClass().getName() + "." + name);
    return field;
  }

  private static Object read(Object target, String name) throws ReflectiveOperationException {
    return requiredField(target, name).get(target);
  }

  private static void write(Object target, String name, Object value) throws ReflectiveOperationException {
    requiredField(target, name).set(target, value);
  }
}
