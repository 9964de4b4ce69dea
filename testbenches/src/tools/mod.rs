//! The cache folder, and the outside tools that the other modules run.
