import { mapper, marked, Workspace } from './workspace';

const properties = { id: 'long', userName: 'string', boss: 'app.User' };
const types = {
  'app.User': { properties, complete: true, subclassProperties: ['rank'] },
  'app.Open': { properties: { label: 'string' }, open: true },
};

function workspace(xml: string) {
  const index = `export const options = ${JSON.stringify({ mappers: ['*.xml'], types })};`;
  return new Workspace({ 'M.xml': xml, 'index.ts': index });
}

test('finds the names that a call would refuse, and no others', () => {
  const xml = mapper(`
    <select id="a" parameterType="app.User" resultType="map">select #{id}, #{rank}
      <if test="boss.USERNAME != null and boss.getUserName != null">, 1</if>
      , #{boss.username} <!--! unknown-property -->
    </select>
    <select id="b" parameterType="app.Open" resultType="map">select #{whatever}, #{label}
      , #{lable} <!--! unknown-property -->
    </select>
    <select id="c" resultType="map">select 1 from t <if test="ew.nonEmptyOfWhere and ew.getSqlSet == null">a</if>
      <if test="ew.emptyOfWhre">b</if> <!--! unknown-property -->
    </select>
    <select id="d" resultType="map">select #{ew.east}, #{ew.west}</select>`);
  expect(workspace(xml).findings('.')).toEqual(marked(xml));
});
