"""Orders in any algebra, and the ways in which users give them."""
