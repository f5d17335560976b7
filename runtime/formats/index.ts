export { formline, formlineRepeating } from "./formline.js";
export { defineFormat, write } from "./write.js";
