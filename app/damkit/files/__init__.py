"""Reading and writing files safely, as people save them."""
