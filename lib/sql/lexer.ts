export { tokenize, type SqlToken } from './reader/lexer';
export { STANDARD_SYNTAX, type SqlSyntax } from './reader/syntax';
