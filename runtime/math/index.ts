export { abs, atan2, cos, exp, int, log, sin, sqrt } from "./functions.js";
export { rand, srand } from "./random.js";
