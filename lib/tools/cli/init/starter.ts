export const SCRIPT = 'notes.mjs';

/** By path. The SQL runs on SQLite, MySQL and PostgreSQL alike. */
export const STARTER: Readonly<Record<string, string>> = {
  'mybatis-config.xml': `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE configuration PUBLIC "-//mybatis.org//DTD Config 3.0//EN" "https://mybatis.org/dtd/mybatis-3-config.dtd">
<configuration>
  <properties>
    <property name="org.apache.ibatis.parsing.PropertyParser.enable-default-value" value="true"/>
  </properties>

  <settings>
    <setting name="mapUnderscoreToCamelCase" value="true"/>
  </settings>

  <environments default="development">
    <environment id="development">
      <transactionManager type="JDBC"/>
      <dataSource type="POOLED">
        <!-- Set the environment variable NOTES_DATABASE_URL to use MySQL or PostgreSQL. -->
        <property name="url" value="\${NOTES_DATABASE_URL:jdbc:sqlite:notes.db}"/>
      </dataSource>
    </environment>
  </environments>

  <mappers>
    <mapper resource="mappers/NoteMapper.xml"/>
  </mappers>
</configuration>
`,

  'mappers/NoteMapper.xml': `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">
<mapper namespace="app.NoteMapper">
  <update id="createTable">
    create table if not exists notes (id integer primary key, note_text varchar(200) not null)
  </update>

  <insert id="add">
    <selectKey keyProperty="id" resultType="int" order="BEFORE">
      select coalesce(max(id), 0) + 1 from notes
    </selectKey>
    insert into notes (id, note_text) values (#{id}, #{noteText})
  </insert>

  <select id="search" resultType="app.Note">
    select id, note_text from notes
    <where>
      <if test="word != null">
        <bind name="pattern" value="'%' + word + '%'"/>
        note_text like #{pattern}
      </if>
    </where>
    order by id
  </select>
</mapper>
`,

  [SCRIPT]: `import { fileURLToPath } from 'node:url';
import { createSqlSessionFactory } from 'batisjs';

const factory = await createSqlSessionFactory(fileURLToPath(new URL('mybatis-config.xml', import.meta.url)));
const { session } = factory;

try {
  await session.update('app.NoteMapper.createTable');

  await factory.transaction(async () => {
    await session.insert('app.NoteMapper.add', { noteText: 'Hello from batisjs' });
  });

  console.log(await session.selectList('app.NoteMapper.search', { word: 'Hello' }));
} finally {
  await factory.close();
}
`,
};
