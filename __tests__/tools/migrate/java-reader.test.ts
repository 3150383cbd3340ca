import { bodyOf } from '../../../lib/tools/java-reader/body/subset';
import { Classes } from '../../../lib/tools/java-reader/classes';
import { evaluate } from '../../../lib/tools/java-reader/constants';
import { JavaFile } from '../../../lib/tools/java-reader/java-file';
import { callsIn } from '../../../lib/tools/java-reader/search';
import { onlyLogs } from '../../../lib/tools/migrate/stand-ins/only-logs';

/** The first class of a file, and what reading it reports. */
function read(source: string) {
  const reported: string[] = [];
  const file = new JavaFile('A.java', Buffer.from(source), undefined);
  const classes = new Classes([file], { add: (_, { line }, what) => reported.push(`${line}: ${what}`) });
  return { classes, owner: classes.entries()[0]!, reported };
}

describe('constants', () => {
  const valueOf = (expression: string) => {
    const { classes, owner } = read(`class A { static final Object VALUE = ${expression}; static int changing = 1;
      static final double PER_CENT = 100.0, WIDENED = 5; static final long THIRD = 3; static final char LETTER = 65; }`);
    return evaluate({ kind: 'name', name: 'VALUE' }, { owner }, classes);
  };

  // The texts are those that Java 17 gave.
  test.each([
    ['100.0', '100.0'],
    ['PER_CENT', '100.0'],
    ['WIDENED', '5.0'],
    ['1e7', '1.0E7'],
    ['0.0001', '1.0E-4'],
    ['-0.0', '-0.0'],
    ['1 / 0.0', 'Infinity'],
    ['0.1f', '0.1'],
    ['0.1f + 0.2', '0.30000000149011613'],
    ['1.1f * 3', '3.3000002'],
    ['(double) 0.1f', '0.10000000149011612'],
    ['0x1.8p1', '3.0'],
    ['7 / 2', '3'],
    ['-7 / 2', '-3'],
    ['-7 % 2', '-1'],
    ['7 / 2.0', '3.5'],
    ['1 / THIRD', '0'],
    ['2147483647 + 1', '-2147483648'],
    ['-2147483648', '-2147483648'],
    ['2147483647L + 1', '2147483648'],
    ['Long.MAX_VALUE', '9223372036854775807'],
    ['Integer.MIN_VALUE / -1', '-2147483648'],
    ['0xFFFFFFFF', '-1'],
    ['0b101 + 017 + 1_0', '30'],
    ['1 << 33', '2'],
    ['1L << 33', '8589934592'],
    ['-8 >> 1', '-4'],
    ['-8 >>> 28', '15'],
    ['~5 & 0xF | 64 ^ 1', '75'],
    ["'a' + 1", '98'],
    ["(char) ('a' + 1)", 'b'],
    ['LETTER', 'A'],
    ["'a' + 'b' + \"c\" + 'd' + 1 + 2", '195cd12'],
    ['(byte) 200', '-56'],
    ['(int) 1e20', '2147483647'],
    ['(long) -2.9', '-2'],
    ["true ? 'a' : 0", 'a'],
    ['true ? 1 : 2.0', '1.0'],
    ['1 < 2 && !false', 'true'],
    ['"\\u0041\\101\\s\\\\u0041"', 'AA \\u0041'],
    ['"a\\u0022 + \\u0022b"', 'ab'],
    ['"""\n    a  \n      b\\\n    c\n    """', 'a\n  bc\n'],
  ])('%s is joined to a string as %j', (expression, text) => expect(valueOf(`"" + (${expression})`)).toBe(text));

  test.each(['1 / 0', 'changing', 'VALUE', 'Other.NAME', '"a".trim()', '9007199254740993L', 'null'])(
    '%s has no value',
    (expression) => expect(valueOf(expression)).toBeUndefined(),
  );

  test('a parameter or a changed variable hides a field', () => {
    const { classes, owner } = read(`class A { static final int a = 1, b = 2;
      void run(int a) { int b = 3; b++; int c = 4; use(a, b, c, A.a); } }`);
    const [call] = callsIn(/^use$/, { owner }, classes);
    expect(call!.node.arguments.map((each) => evaluate(each, call!, classes))).toEqual([undefined, undefined, 4, 1]);
  });
});

describe('the parser', () => {
  test.each([
    ['synchronized (this) { found(); }', 'a synchronized block'],
    ['assert found() : "no";', 'an assert statement'],
    ['record Pair<T>(T a) { Pair { found(); } }', 'a local class'],
    ['try (var in = found(); out) { }', 'a try statement with resources'],
    ['new Thread() { public void run() { found(); } };', 'an anonymous class'],
    ['A.this.found();', 'A.this'],
    ['int grid[][] = new int[2][found()];', 'a new array of arrays'],
    ['use((Runnable & Serializable) () -> found(), List<String>::size);', 'a cast of a lambda'],
    [
      'switch (o) { case Pair(var a, Box(int b)) when found() -> {} case null, default -> {} }',
      'a switch over patterns',
    ],
  ])('reads %s, which is not translated', (body, refusal) => {
    const { classes, owner, reported } = read(`class A { void run() { ${body} } }`);
    expect([callsIn(/^found$/, { owner }, classes).length, reported]).toEqual([1, []]);
    expect(() => bodyOf(owner.syntax.methods[0]!)).toThrow(refusal);
  });

  test.each(['outer: for (int i = 0; ; i++) { found(); continue outer; }', 'try { } finally { found(); }'])(
    'finds the call in %s',
    (body) => {
      const { classes, owner, reported } = read(`class A { void run() { ${body} } }`);
      expect([callsIn(/^found$/, { owner }, classes).length, reported]).toEqual([1, []]);
    },
  );

  test('finds no call in a comment, a string or dead code', () => {
    const { classes, owner } = read(`class A { static final boolean ON = false;
      void run() { /* use(1); */ log("use(2)"); if (ON) use(3); else use(4); // \\u000a use(5);
      } private void forgotten() { use(6); } }`);
    expect(callsIn(/^use$/, { owner }, classes).map((site) => evaluate(site.node.arguments[0], site, classes))).toEqual(
      [4, 5],
    );
  });

  test('reports a body that is not Java, once, when it is searched', () => {
    const { classes, owner, reported } = read('class A {\n void run() {\n int = 1 +; } }');
    expect([callsIn(/./, { owner }, classes), callsIn(/./, { owner }, classes)]).toEqual([[], []]);
    expect(reported).toEqual([expect.stringMatching(/^3: Can't parse the code of run/)]);
  });
});

describe('an interceptor', () => {
  const logs = (body: string, members = '') => {
    const { classes, owner } = read(`import org.apache.ibatis.plugin.*; import org.apache.ibatis.mapping.*;
      @Slf4j class Watch implements Interceptor { private AuditMapper audit; private long slow;
        public Object intercept(Invocation call) throws Throwable { log.info("called"); ${body} } ${members} }
      interface AuditMapper { int getAndCount(); }
      class Texts { static String brief(String sql) { return sql.trim(); } static String trim(String sql) { throw new Error(); } }`);
    return onlyLogs(owner, classes);
  };
  const PROCEED = 'return call.proceed();';

  test.each([
    [PROCEED],
    [
      `String sql = ((MappedStatement) call.getArgs()[0]).getBoundSql(null).getSql(); log.info(Texts.brief(sql)); ${PROCEED}`,
    ],
    [
      'Object result = null; try { result = call.proceed(); } finally { log.info("{}", System.nanoTime()); } return result;',
    ],
    [`try { ${PROCEED} } catch (Exception e) { log.error(e.getMessage()); throw e; }`],
    [`if (!log.isDebugEnabled()) ${PROCEED} Object result = call.proceed(); return result;`],
    [PROCEED, 'public Object plugin(Object target) { return Plugin.wrap(target, this); }'],
    [
      PROCEED,
      'public void setProperties(java.util.Properties all) { slow = Long.parseLong(all.getProperty("slow")); }',
    ],
  ])('only logs: %s %s', (body, members = '') => expect(logs(body, members)).toBe(true));

  test.each([
    [`org.springframework.util.Assert.isTrue(slow > 0, "no"); ${PROCEED}`],
    [`Tenants.getRequired(); ${PROCEED}`],
    [`audit.getAndCount(); ${PROCEED}`],
    [`Texts.trim(""); ${PROCEED}`],
    [`Texts.trim("").toString(); ${PROCEED}`],
    [`if (slow > 0) throw new IllegalStateException(); ${PROCEED}`],
    [`assert slow > 0; ${PROCEED}`],
    [`((java.util.Map) call.getArgs()[1]).replace("id", 1); ${PROCEED}`],
    [`call.getArgs()[1] = null; ${PROCEED}`],
    [`call.proceed(); ${PROCEED}`],
    ['Object result = null; if (slow > 0) result = call.proceed(); return result;'],
    [
      'Object result = null; try { result = call.proceed(); } catch (Exception e) { log.error("lost"); } return result;',
    ],
    ['Object result = call.proceed(); result = null; return result;'],
    [PROCEED, 'public Object plugin(Object target) { return null; }'],
  ])('may do more: %s %s', (body, members = '') => expect(logs(body, members)).toBe(false));
});
