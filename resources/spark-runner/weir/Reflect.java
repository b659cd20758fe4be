package weir;

import java.lang.reflect.Method;

/** Calls into classes that may not be there when the runner is compiled. */
final class Reflect {
  private Reflect() {}

  static Object call(Object target, String name, Object[] arguments) throws Exception {
    return find(target, name, arguments).invoke(target, arguments);
  }

  static Method find(Object target, String name, Object[] arguments) throws NoSuchMethodException {
    for (Method method : target.getClass().getMethods()) {
      if (!method.getName().equals(name) || method.getParameterCount() != arguments.length) continue;
      Class[] types = method.getParameterTypes();
      boolean fits = true;
      for (int at = 0; at < types.length; at++) fits &= types[at].isInstance(arguments[at]);
      if (fits) return method;
    }
    throw new NoSuchMethodException(target.getClass().getName() + "." + name);
  }
}
