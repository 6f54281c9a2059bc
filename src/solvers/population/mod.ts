export { type PopulationDynamics, populationDynamics, type PopulationOptions } from "./population.ts";
