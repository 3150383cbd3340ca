import { classesWith, sitesIn } from '../../java-reader/search';
import type { Migration } from '../migration';
import { hasCodes } from './enum-codes';

/** Whether the application's factory is MyBatis-Plus's. Its mappers and models must have been written. */
export function usesPlus({ project, classes, sources, models }: Migration): boolean {
  return (
    models.entities.size > 0 ||
    sources?.plusProperties !== undefined ||
    project.findInBuild(/mybatis-plus[\w-]*-starter/) !== undefined ||
    classes.entries().some((entry) => entry.kind === 'enum' && hasCodes(entry, classes)) ||
    classesWith(/MybatisSqlSessionFactory/, classes)
      .flatMap((owner) => sitesIn('new', { owner }, classes))
      .some(({ node }) => /\bMybatisSqlSessionFactory(Bean|Builder)$/.test(node.type.name))
  );
}
