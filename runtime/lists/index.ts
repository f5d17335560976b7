export { sort, sortBy, sortDescending, sortNumerically, sortWith } from "./sort.js";
export { splice, spliceList } from "./splice.js";
