mod evaluation;
mod optimality;
