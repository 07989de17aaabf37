// Help has the appearance that was chosen in the console.
import { applyTheme } from "../console/parts/theme.js";

applyTheme();
