export { exactDynamics } from "./exact.ts";
