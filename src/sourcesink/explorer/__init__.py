"""The browser app. It draws what the library computes, and holds no science of its own."""
