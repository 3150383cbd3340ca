export { DatabaseJudge } from './judge';
