/** Bytes in one source file. The largest file of the standard library has 650 kB. */
export const MAX_FILE_SIZE = 64 * 1024 * 1024;

/** Brackets, if-expressions, control structures or classes inside one another. */
export const MAX_NESTING = 100;

/** Branches of one if-expression. Each becomes a level of the tree, over which later passes recurse. */
export const MAX_IF_BRANCHES = 500;

/** Syntax errors reported in one class. */
export const MAX_SYNTAX_ERRORS = 25;
