import { describeOnAll } from '../../support/databases';
import { connect } from '../../support/factories';

const STATEMENTS = `
  <insert id="add">
    <selectKey keyProperty="id" order="BEFORE" resultType="int">select count(*) + 1 from ticket</selectKey>
    insert into ticket values (#{id})
  </insert>
  <update id="mark">savepoint Here</update>
  <update id="markAnother">savepoint there</update>
  <update id="forget">release savepoint there</update>
  <update id="back">rollback to savepoint here;</update>`;

describeOnAll("a mapper's own savepoint", (database) => {
  test('takes back the keys and the afterCommit functions that came after it, at each rollback to it', async () => {
    await database.run('drop table if exists ticket', 'create table ticket (id int primary key)');
    const { factory, session } = await connect(database, STATEMENTS);
    const tickets: Record<string, { id?: number }> = {};
    const announced: string[] = [];
    await factory.transaction(async () => {
      for (const step of 'mark A back B mark C markAnother D forget back E back F'.split(' ')) {
        if (step.length > 1) await session.update(step);
        else {
          await session.insert('add', (tickets[step] = {}));
          factory.afterCommit(() => announced.push(step));
        }
      }
    });
    expect(tickets).toEqual({ A: {}, B: { id: 1 }, C: {}, D: {}, E: {}, F: { id: 2 } });
    expect([announced, (await database.run('select id from ticket')).length]).toEqual([['B', 'F'], 2]);
  });
});
