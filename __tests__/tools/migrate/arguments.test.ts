import { describeOnAll } from '../../support/databases';
import { failure, load } from '../../support/factories';
import { folderOf, importWritten, java, migrate } from './harness';

let written: any;

beforeAll(() => {
  const where = (condition: string) => `@Select("<script>select count(*) from badge where ${condition}</script>")`;
  const each = (list: string) =>
    `code in <foreach collection='${list}' item='c' open='(' close=')' separator=','>#{c}</foreach>`;
  const classes = {
    'a.Badges': `@Mapper public interface Badges {
      ${where('code = #{code}')} int lone(String code);
      ${where('id = #{id} and code = #{code}')} int named(@Param("id") int id, @Param("code") String code);
      ${where(each('list'))} int list(List<String> codes);
      ${where(each('array'))} int array(String... codes);
      ${where('code = #{code}')} int map(Map<String, String> filter);
      ${where('code = #{code}')} int loose(Map<String, Object> filter);
      ${where("1 = 1 <if test='id != null'>and id = #{id}</if>")} int optional(Integer id); }`,
  };
  written = importWritten(migrate(folderOf(java(classes))).out);
});

describeOnAll("a migrated method holds a request's values to its parameters' classes", (database) => {
  async function open() {
    const { factory } = await load({ ...written.options, dataSource: database.url });
    return factory.getMapper<any>(written.Badges);
  }

  beforeAll(async () => {
    await database.run('create table badge (id int, code varchar(9))');
    await database.run("insert into badge values (1, 'kq'), (2, 'wm')");
  });

  test('0 and false match no text', async () => {
    const badges = await open();
    const counts = async (code: unknown) => [
      await badges.lone(code),
      await badges.named('1', code),
      await badges.list([code]),
      await badges.array([code]),
      await badges.map({ code }),
    ];
    expect([await counts('kq'), await counts(0), await counts(false)]).toEqual([1, 0, 0].map((n) => Array(5).fill(n)));
    expect(await badges.loose({ code: 'kq' })).toBe(1);
  });

  test('what is no number is refused, and an object does not pass for no value', async () => {
    const badges = await open();
    expect((await failure(badges.named('1,2', 'kq'))).message).toContain('no Integer');
    expect((await failure(badges.optional({}))).message).toContain('it is an object');
    expect([await badges.optional(null), await badges.optional('2'), await badges.optional({ id: 2 })]).toEqual([
      2, 1, 1,
    ]);
  });
});
