import { join } from 'node:path';
import { copyAs, passOn, text, toSet } from '../../../lib/java';
import { compileErrors, folderOf, importWritten, java, migrate, reported } from './harness';

const PLUS = `import com.baomidou.mybatisplus.annotation.*; import com.baomidou.mybatisplus.core.mapper.BaseMapper;
  import com.baomidou.mybatisplus.core.conditions.query.*;`.replace('\n', '');
const JDBC = 'import java.sql.*; import org.apache.ibatis.type.*; import com.alibaba.fastjson.JSON;';

const REFUSED = [
  ['Map<Long, String> all = new HashMap<>(); return all.get(a);', 'as the key of a map'],
  ['Map<String, Integer> all = new HashMap<>(); return all.values().removeIf(Objects::isNull);', 'on a view'],
  ['List<Integer> part = Arrays.asList(a, a).subList(0, 1); part.clear(); return part;', 'on a view'],
  ['char letter = 97; return letter;', 'the conversion of int to char'],
  ["return a > 0 ? 'a' : 98;", 'a char and a number'],
  ['return new int[3][2];', 'array of arrays'],
  ['int[] all = {1}; all[one()] += 1; return all;', 'on a computed object'],
  ['return new Trimmed(" a ");', 'does more than set fields'],
  ['return new Sum(one(), one());', 'a statement among the arguments'],
  ['return Kinds.SEEN.size();', 'which other code may fill'],
  ['System.out.println(one()); return 1;', 'System.out'],
  ['return selectCount(new QueryWrapper<Row>().eq("state", State.OPEN));', 'a column of another type'],
  ['return selectCount(new QueryWrapper<Row>().eq("tone", Tone.LOW));', 'a column of another type'],
  ['return Right.super.side();', 'which several parents have'],
  ['return countBy("state", State.OPEN);', 'a column of another type'],
  ['Map<String, Object> all = new HashMap<>(); all.put("state", State.OPEN); return all;', 'a column of another type'],
  ['Paging paging = null; return paging.size;', 'what Paging runs as it is made'],
  ['Paging paging = null; return paging.order;', 'what Paging runs as it is made'],
  ['Paging paging = null; return paging.scope;', 'what Paging runs as it is made'],
];

const migrated = migrate(
  folderOf(
    java({
      'a.Cases': `${PLUS} public interface Cases extends BaseMapper<Row>, Left, Right { @Select("select 1") int one(); default int side() { return 0; }
        ${REFUSED.map(([body], i) => `default Object case${i}(Integer a) { ${body} }`).join('\n')}
        default Long countBy(String column, Object value) { return selectCount(new QueryWrapper<Row>().eq(column, value)); }
        default Long countOthers(Long id) { return selectCount(new QueryWrapper<Row>().notIn("id", id)); }
        default Sum slice(List<Integer> all) { return new Sum(one(), all.size(), true); }
        default String show(Object value) { try { return "" + value; } catch (Exception e) { return "none"; } }
        default int parse(String text) { try { return Integer.parseInt(text); } catch (java.io.IOException e) { return 0; } }
        default String kind() { return Kinds.of('a'); }
        default String name(Paging paging) { return paging.name; } }`,
      'a.Row': `${PLUS} public class Row { Long id; State state;
        @TableField(typeHandler = WordsHandler.class) List<String> words;
        @TableField(typeHandler = IdsHandler.class) List<Trimmed> others; }`,
      'a.Coded': `${PLUS} public interface Coded extends IEnum<Integer> {}`,
      'a.State': 'public enum State implements Coded { OPEN; public Integer getValue() { return 7; } }',
      'a.Left': 'public interface Left { default int side() { return 1; } }',
      'a.Right': 'public interface Right { default int side() { return 2; } }',
      'a.Tone': 'public enum Tone { LOW }',
      'a.ToneHandler': `${JDBC} public class ToneHandler extends EnumOrdinalTypeHandler<Tone> {}`,
      'a.Kinds': `public class Kinds { static final Set<String> SEEN = com.google.common.collect.Sets.newHashSet();
        static String of(int value) { return "int"; } static String of(Object value) { return "Object"; } }`,
      'a.Trimmed':
        'public class Trimmed { String name; Trimmed(String name) { name = name.trim(); this.name = name; } }',
      'a.Sum': `public class Sum { int total; Integer first; boolean isWhole; Sum(int a, int b) { total = b - a; }
        Sum(Integer first, int total, boolean isWhole) { this.total = total; this.first = first; this.isWhole = isWhole; } }`,
      'a.Paging': `public class Paging { int size; String order, scope, name = "all"; { scope = "own"; }
        Paging() { this(10); } Paging(int size) { this.size = size; init(); } void init() { order = "id"; } }`,
      'a.WordsHandler': `${JDBC} public class WordsHandler extends BaseTypeHandler<List<String>> {
        public void setNonNullParameter(PreparedStatement ps, int i, List<String> all, JdbcType type) {
          ps.setString(i, String.join(",", all.stream().map(each -> { return each.trim(); }).toList())); }
        public List<String> getNullableResult(ResultSet rs, String name) { return List.of(rs.getString(name)); } }`,
      'a.IdsHandler': `${JDBC} public class IdsHandler extends BaseTypeHandler<List<Trimmed>> {
        public void setNonNullParameter(PreparedStatement ps, int i, List<Trimmed> all, JdbcType type) {
          ps.setString(i, JSON.toJSONString(all.stream().map(each -> each.name).toList())); }
        public List<Trimmed> getNullableResult(ResultSet rs, String name) { return null; } }`,
    }),
  ),
);
const db = importWritten(migrated.out);
const cases = db.Cases.prototype;

test('the output compiles', () => {
  expect(compileErrors(join(migrated.out, 'index.ts'))).toEqual([]);
});

test.each(REFUSED.map((each, i) => [...each, i] as const))('`%s` is reported, and fails', async (_, reason, i) => {
  expect(reported(migrated, `Cases.java:${Number(i) + 2}\``)).toContain(reason);
  await expect(cases[`case${i}`](1)).rejects.toThrow(`Cases.case${i} is not ported`);
});

test("runs a statement in a constructor's arguments before it reads the next", async () => {
  const all: number[] = [];
  const mapper = { one: () => Promise.resolve(all.push(5)) };
  expect(await cases.slice.call(mapper, all)).toEqual({ first: 1, total: 1, isWhole: true });
});

test('widens a char before it boxes it', () => {
  expect(cases.kind()).toBe('int');
});

test('keeps the initializer of a field that no constructor sets', () => {
  expect(cases.name({})).toBe('all');
});

test('gives a lone value to `notIn` as a list, so that null is not an empty one', () => {
  expect(migrated.read('mappers/Cases.ts')).toContain(".notIn('id', [id])");
});

test('a catch takes only what Java would have thrown to it', () => {
  expect(cases.show(1)).toBe('1');
  expect(() => cases.show(new Date())).toThrow('depends on its class');
  expect(() => cases.parse('x')).toThrow('expected a whole number');
  expect(() => passOn(new SyntaxError(), 'json')).not.toThrow();
});

test("a lambda in a type handler keeps its `return`, and JSON of another type than the handler's is refused", () => {
  expect(db.options.typeHandlers['a.WordsHandler'].toDatabase([' a', 'b '])).toBe('a,b');
  expect(reported(migrated, 'IdsHandler.java')).toContain('in a handler of');
});

test('a copy takes a null over an initializer, but for a primitive', () => {
  const shape = { properties: { a: 'java.lang.Integer', b: 'int', c: 'string' }, defaults: { a: 1, b: 2, c: 'x' } };
  expect(copyAs({ a: null, b: null }, shape)).toEqual({ a: null, b: 2, c: 'x' });
});

test('a set holds a long once, as a number or a bigint', () => {
  expect(text(toSet([5, 5n, 6n, 6, null, undefined]))).toBe('[5, 6, null]');
});
