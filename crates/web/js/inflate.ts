// The build puts fflate's code in the place of this file, so that the package has no dependencies.
export { inflateSync } from "fflate";
