export { type Link, Network, type NetworkDescription } from "./network.ts";
export type { Groups, NodeRef, NodeSelection, PerNode } from "./nodes.ts";
