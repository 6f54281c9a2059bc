export { BusyError, EXIT_CODES, exitCodeOf } from "./exit-codes.ts";
